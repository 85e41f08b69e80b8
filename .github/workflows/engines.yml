# The action on itself, across engines and versions. The weekly run notices changes in the images.
name: Engines

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: 17 5 * * 1

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  sql:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    strategy:
      fail-fast: false
      matrix:
        image:
          - postgres:14
          - postgres:15
          - postgres:16
          - postgres:17
          - postgres:17-alpine
          - postgres:18
          - postgis/postgis:18-3.6
          - pgvector/pgvector:pg18
          - mysql:8.0
          - mysql:8.4
          - mysql:9
          - mysql:latest
          - mariadb:10.6
          - mariadb:10.11
          - mariadb:11.8
          - mariadb:latest
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: ./
        with:
          databases: ${{ matrix.image }}
          working-directory: test/engines-workflow
          migrations: schema.sql
          fixtures: accounts.yml
          reset: true
      - working-directory: test/engines-workflow
        run: |
          dbrig verify accounts.yml
          dbrig sql 'delete from account'
          if dbrig verify accounts.yml; then exit 1; fi
          dbrig sql 'call dbrig_reset()'
          dbrig verify accounts.yml

  nosql:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    strategy:
      fail-fast: false
      matrix:
        image: ["mongo:7.0", "mongo:8.0", "redis:7", "redis:8", "valkey/valkey:9"]
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: ./
        with:
          databases: ${{ matrix.image }}
      - if: contains(matrix.image, 'mongo')
        run: |
          dbrig sql '{"insert": "account", "documents": [{"owner": "savings"}]}'
          dbrig sql '{"find": "account"}' | grep savings
      - if: ${{ !contains(matrix.image, 'mongo') }}
        run: |
          dbrig sql 'set owner savings'
          dbrig sql 'get owner' | grep savings

  cached:
    needs: sql
    runs-on: ubuntu-latest
    timeout-minutes: 10
    strategy:
      fail-fast: false
      matrix:
        image: ["postgres:17", "mysql:8.4", "mariadb:11.8"]
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: ./
        id: db
        with:
          databases: ${{ matrix.image }}
          working-directory: test/engines-workflow
          migrations: schema.sql
          fixtures: accounts.yml
          reset: true
          # Longer than the default, so that what the sql job has just used cannot have expired.
          cache-max-age: 2d
      - env:
          HITS: ${{ steps.db.outputs.image-cache-hit }} ${{ steps.db.outputs.state-cache-hit }}
        run: |
          test "$HITS" = 'true true'
          dbrig verify test/engines-workflow/accounts.yml

  job-container:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    container: node:24
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: ./
        with:
          config: examples/postgres/dbrig.yml
      - run: dbrig verify examples/postgres/test/fixtures

  native:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: ./
        with:
          config: examples/postgres/dbrig.yml
          runtime: native
      - run: dbrig verify examples/postgres/test/fixtures

  spring-boot:
    uses: ./.github/workflows/test-with-databases.yml
    with:
      working-directory: examples/spring-boot
      java-version: "17"
      java-cache: maven
      test-command: mvn --batch-mode test
