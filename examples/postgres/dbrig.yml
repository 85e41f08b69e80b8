# yaml-language-server: $schema=../../dbrig.schema.json
databases:
  shop:
    image: postgres:17
    migrations: db/migration
    fixtures: test/fixtures
