// Testcontainers for Node, then the engine's own client. Prints the milliseconds since this process began.
import { readFileSync } from 'node:fs';
import { applyWithClient } from './client.js';

const { engine, image, files } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const MODULES = {
  postgres: async () => (await import('@testcontainers/postgresql')).PostgreSqlContainer,
  mariadb: async () => (await import('@testcontainers/mariadb')).MariaDbContainer,
  mysql: async () => (await import('@testcontainers/mysql')).MySqlContainer,
};

const Container = await MODULES[engine]();
const container = await new Container(image).start();
try {
  applyWithClient(engine, { port: container.getPort(), password: 'test' }, files);
  console.log(performance.now());
} finally {
  await container.stop();
}
