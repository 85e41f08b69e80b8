# Sourced by the entrypoint. Installs what postgis/postgis does from PostGIS 3.7 on.

docker_process_sql <<<'CREATE DATABASE template_postgis IS_TEMPLATE true'
for database in template_postgis "$POSTGRES_DB"; do
  docker_process_sql --dbname "$database" \
    --command 'CREATE EXTENSION IF NOT EXISTS postgis' \
    --command 'CREATE EXTENSION IF NOT EXISTS postgis_topology'
done
