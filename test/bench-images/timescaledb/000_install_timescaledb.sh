# The official image has the extension in these three databases, and so in every one that is created later.
for database in postgres template1 "$POSTGRES_DB"; do
  docker_process_sql --dbname "$database" --command 'CREATE EXTENSION IF NOT EXISTS timescaledb CASCADE'
done
