env-presets: spring
databases:
  weather:
    image: cassandra:5.0
    migrations: src/main/resources/schema.cql
    fixtures: src/test/resources/station.yml
