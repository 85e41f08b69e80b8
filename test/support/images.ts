const OFFICIAL = process.env.DBRIG_TEST_IMAGES === 'official';

const either = (standIn: string, official: string) => (OFFICIAL ? official : `dbrig-test/${standIn}`);

/** The test bench's stand-ins, or with DBRIG_TEST_IMAGES=official the images that they stand for. */
export const IMAGES = {
  postgres: either('postgres:15', 'postgres:15'),
  postgres96: either('postgres:9.6', 'postgres:9.6'),
  postgres12: either('postgres:12', 'postgres:12'),
  postgres17: either('postgres:17', 'postgres:17'),
  postgres18: either('postgres:18', 'postgres:18'),
  postgis: either('postgis:18', 'postgis/postgis:18-3.6'),
  pgvector: either('pgvector:18', 'pgvector/pgvector:pg18'),
  timescaledb: either('timescaledb:18', 'timescale/timescaledb:latest-pg18'),
  mariadb: either('mariadb:10.11', 'mariadb:10.11'),
  mysql: either('mysql:8.4', 'mysql:8.4'),
  mysql57: either('mysql:5.7', 'mysql:5.7'),
  mysql80: either('mysql:8.0', 'mysql:8.0'),
  mysql9: either('mysql:9', 'mysql:9'),
  mongodb: either('mongo:6', 'mongo:6'),
  mongodb42: either('mongo:4.2', 'mongo:4.2'),
  mongodb8: either('mongo:8', 'mongo:8'),
  mongoTools: 'dbrig-test/mongo-tools:100',
  redis: either('redis:7', 'redis:7'),
  valkey: either('valkey:9', 'valkey/valkey:9'),
  cassandra: either('cassandra:5.0', 'cassandra:5.0'),
  rabbitmq: either('rabbitmq:3', 'rabbitmq:3'),
  wiremock: either('wiremock:3', 'wiremock/wiremock:3.13.2'),
  hsqldb: 'dbrig-test/hsqldb:2',
  h2: 'dbrig-test/h2:2',
  job: 'dbrig-test/job:24',
  jobBusybox: 'dbrig-test/job-busybox:24',
};
