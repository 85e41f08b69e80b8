import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** Applies files with one process of the engine's own client, as the administrator. */
export function applyWithClient(engine, { port, password }, files) {
  const options = {
    stdio: ['pipe', 'ignore', 'pipe'],
    env: { ...process.env, PGPASSWORD: password, MYSQL_PWD: password },
  };
  if (engine === 'postgres') {
    const args = ['-Xq', '-v', 'ON_ERROR_STOP=1', '-h', '127.0.0.1', '-p', port, '-U', 'test', 'test'];
    execFileSync('psql', [...args, ...files.flatMap((file) => ['-f', file])], options);
  } else {
    const input = Buffer.concat(files.map((file) => readFileSync(file)));
    execFileSync('mariadb', ['-h', '127.0.0.1', '-P', port, '-u', 'root'], { ...options, input });
  }
}
