databases:
  main:
    image: postgres:17
    migrations: schema.sql
    fixtures: accounts.sql
    reset: true
    copies: 2
