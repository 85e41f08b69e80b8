env-presets: spring
databases:
  shop:
    image: postgres:17
    migrations: src/main/resources/db/migration
    fixtures: src/test/resources/shop.xml
    reset: true
