import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { classPathOf, QUICK_JVM } from '../../migrations/tools.ts';
import { workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { oneDatabase } from '../../support/one-database.ts';
import { project } from '../../support/project.ts';

/** A second container's view of the server, through a client of the image. */
const from = (image: string, ...words: string[]) =>
  spawnSync(
    'docker',
    ['run', '--rm', '--network', 'host', ...(words[0] === '-v' ? words.splice(0, 2) : []), image, ...words],
    { encoding: 'utf8' },
  );
const mysql = (image: string, { host, port }, ...words: string[]) =>
  from(image, 'mysql', '-h', host, '-P', String(port), '-N', ...words).stdout.trim();

for (const engine of ['mariadb', 'mysql']) {
  suite(`a services block with ${engine}`, [`image:${engine}`], () => {
    test("has the image's accounts, and its init scripts see them, cold and cached", async () => {
      const block = `
        services:
          absent: {image: ''}
          db:
            image: ${IMAGES[engine]}
            env: {MYSQL_ALLOW_EMPTY_PASSWORD: yes, MYSQL_USER: shop, MYSQL_PASSWORD: pw, MYSQL_DATABASE: store}
            ports: [3306/tcp]
            volumes: [./init:/docker-entrypoint-initdb.d:ro, data:/var/lib/mysql]
            options: >-
              --health-cmd="mysqladmin ping" --health-interval=10s
              --health-retries 3`;
      const script = "CREATE TABLE seen AS SELECT count(*) AS n FROM mysql.user WHERE user = 'shop';";
      const space = workspace({ 'init/a.sql': script }, { DBRIG_CACHE_DIR: project() });
      for (const stateCacheHit of [false, true]) {
        const { db, ...others } = JSON.parse(await space.ok('up', '--json', '--databases', block));
        expect([db, others]).toMatchObject([
          { stateCacheHit, username: 'shop', password: 'pw', database: 'store' },
          {},
        ]);
        expect(mysql(IMAGES[engine], db, '-uroot', '-e', 'SELECT n FROM store.seen')).toBe('1');
        await space.ok('down');
      }
    });
  });
}

suite('an empty password', ['image:postgres', 'image:mongodb', 'image:redis', 'image:mariadb'], () => {
  const logins = {
    postgres: ({ url }) => from(IMAGES.postgres, 'psql', '-w', url, '-Atc', 'SELECT 1').stdout.trim(),
    mariadb: (connection) => mysql(IMAGES.mariadb, connection, '-utest', '-e', 'SELECT 1'),
    redis: ({ url }) => from(IMAGES.redis, 'redis-cli', '-u', url, 'incr', 'n').stdout.trim(),
    async mongodb({ url }) {
      const client = new MongoClient(url);
      onTestFinished(() => client.close());
      await client.db().collection('a').insertOne({});
      return String(await client.db().collection('a').countDocuments());
    },
  };
  test.each(Object.keys(logins))('is an open login on %s, cold and cached', async (engine) => {
    const space = oneDatabase(IMAGES[engine], { password: '' }, {}, { DBRIG_CACHE_DIR: project() });
    for (const stateCacheHit of [false, engine !== 'redis']) {
      const connection = await space.up();
      expect(connection).toMatchObject({ password: '', stateCacheHit });
      expect(await logins[engine](connection)).toBe('1');
      await space.ok('reset');
      await space.ok('down');
    }
  });
});

const VERIFYING = {
  postgres: ({ url, caFile }, file) => ['psql', url.replace(caFile, file), '-Atc', 'SELECT 1'],
  mariadb: ({ host, port, password }, file) => [
    'mariadb',
    '-h',
    host,
    '-P',
    String(port),
    '-utest',
    `-p${password}`,
    '--ssl-ca',
    file,
    '--ssl-verify-server-cert',
    '-Ne',
    'SELECT 1',
  ],
  mysql: ({ host, port, password }, file) => [
    'mysql',
    '-h',
    host,
    '-P',
    String(port),
    '-utest',
    `-p${password}`,
    '--ssl-ca',
    file,
    '--ssl-mode=VERIFY_IDENTITY',
    '-Ne',
    'SELECT 1',
  ],
};

for (const [engine, words] of Object.entries(VERIFYING)) {
  suite(`more keys on ${engine}`, [`image:${engine}`, 'openssl', 'mvn'], () => {
    test('tls, admin-password and extra-databases hold cold and cached', async () => {
      const keys = { tls: true, 'admin-password': 'other', 'extra-databases': ['audit'], superuser: false };
      const space = oneDatabase(IMAGES[engine], keys, {}, { DBRIG_CACHE_DIR: project() });
      const wrong = join(space.cwd, 'wrong.pem');
      execFileSync(
        'openssl',
        [...'req -x509 -newkey rsa:2048 -nodes -subj /CN=wrong -keyout /dev/null -out'.split(' '), wrong],
        { stdio: 'pipe' },
      );
      for (const stateCacheHit of [false, true]) {
        const connection = await space.up();
        expect(connection).toMatchObject({
          stateCacheHit,
          extraDatabases: { audit: expect.stringContaining('/audit?') },
        });
        const answer = (file: string) =>
          from(IMAGES[engine], '-v', `${file}:/ca.pem:ro`, ...words(connection, '/ca.pem'));
        expect(answer(connection.caFile)).toMatchObject({ stdout: '1\n' });
        expect(answer(wrong)).toMatchObject({ stdout: '', stderr: expect.stringMatching(/certificate|SSL/) });
        const { host, port, password, jdbcUrl, caFile } = connection;
        if (stateCacheHit) {
          // Without its own trust store, MySQL's driver has only the JDK's authorities.
          const mistrusting = jdbcUrl.replace(caFile, wrong).replace(/&trust.*/, '');
          const program = [...QUICK_JVM, '-cp', await classPathOf('flyway'), join(import.meta.dirname, 'Jdbc.java')];
          expect(
            execFileSync('java', [...program, password, jdbcUrl, mistrusting], { encoding: 'utf8', stdio: 'pipe' }),
          ).toBe('true\nfalse\n');
        }
        const run = (user: string, secret: string, text: string) =>
          engine === 'postgres'
            ? from(
                IMAGES[engine],
                'psql',
                `postgresql://${user.replace('root', 'postgres')}:${secret}@${host}:${port}/audit`,
                '-Atqc',
                text,
              ).stdout.trim()
            : mysql(IMAGES[engine], connection, `-u${user}`, `-p${secret}`, 'audit', '-e', text);
        run('test', password, 'CREATE TABLE t AS SELECT 5 AS n');
        expect(run('root', 'other', 'SELECT n FROM t')).toBe('5');
        await space.ok('down');
      }
    });
  });
}
