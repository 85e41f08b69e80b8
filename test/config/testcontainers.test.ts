import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { describeError, UsageError } from '../../src/base/errors.ts';
import { imagesIn } from '../../src/config/image-list.ts';
import { loadConfig } from '../../src/config/load.ts';
import { parseUrl } from '../../src/config/testcontainers.ts';
import { connectionOf } from '../../src/rig/connect/connections.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { rows, startRig } from '../support/servers.ts';

const specsOf = async (databases, folder = project(), inputs = {}) =>
  (await loadConfig({ databases, ...inputs }, folder)).specs;

test.each([
  ['jdbc:tc:postgresql:17:///shop?user=app&password=p%20w=', 'postgres', 'postgres:17', 'shop', 'app', 'p%20w='],
  ['jdbc:tc:postgresql://ignored:5432/', 'postgres', 'postgres:9.6.12', 'test', 'test', 'test'],
  ['jdbc:tc:postgis:17-3.5:///a?TC_DAEMON=true', 'postgres', 'postgis/postgis:17-3.5', 'a', 'test', 'test'],
  ['jdbc:tc:pgvector:pg17://h;databaseName=b', 'postgres', 'pgvector/pgvector:pg17', 'b', 'test', 'test'],
  ['jdbc:tc:timescaledb:///c?TC_REUSABLE=true', 'postgres', 'timescale/timescaledb:2.1.0-pg11', 'c', 'test', 'test'],
  ['jdbc:tc:mysql:8.4:///d?user=a?user=root&password=', 'mysql', 'mysql:8.4', 'd', 'root', ''],
  ['jdbc:tc:mariadb:11.4://', 'mariadb', 'mariadb:11.4', 'test', 'test', 'test'],
])('reads %s', async (url, engine, image, database, username, password) => {
  expect(await specsOf(url)).toMatchObject([{ name: engine, engine, image, database, username, password }]);
});

test.each([
  ['jdbc:tc:mysql:8:///a?TC_TMPFS=/a:rw,/b:rw&x=1,2', ', ', 'other/image:1'],
  ['jdbc:tc:postgresql:17:///a?currentSchema=a,mysql', ',', 'redis:7'],
  ['jdbc:tc:postgresql:17:///a', ',', 'redis'],
  ['jdbc:tc:postgresql:17:///a?x=1', ',', 'jdbc:tc:mysql:8:///b?y=1,2'],
])('tells %s%s%s apart', (first, separator, second) => {
  expect(imagesIn(`mysql:8,${first}${separator}${second},`)).toEqual(['mysql:8', first, second]);
});

test('any driver parameters survive the list form as they are', () => {
  const parameters = fc.dictionary(fc.stringMatching(/^x\w{0,5}$/), fc.stringMatching(/^([,%=+/]?[a-c1]){0,6}$/), {
    minKeys: 1,
    noNullPrototype: true,
  });
  fc.assert(
    fc.property(parameters, (given) => {
      const query = Object.entries(given).map((pair) => pair.join('='));
      const [url, ...rest] = imagesIn(`jdbc:tc:mysql:8:///a?${query.join('&')}, redis:7`);
      expect([parseUrl(url, { file: '' }).jdbcParameters, rest]).toEqual([given, ['redis:7']]);
    }),
    { seed: 9 },
  );
});

test.each([
  ['db/a.sql', 'src/test/resources/db/a.sql', 'src/main/resources/db/a.sql'],
  ['classpath:/a.sql', 'src/main/resources/a.sql', 'a.sql'],
  ['a.sql', 'a.sql', 'api/src/test/resources/a.sql'],
  ['a.sql', 'services/api/src/test/resources/a.sql', 'services/api/src/main/resources/a.sql'],
  ['file:a,b.sql', 'a,b.sql', 'src/test/resources/a,b.sql'],
])('finds %s at %s, not %s', async (name, right, wrong) => {
  const folder = project({ [right]: '', [wrong]: '' });
  const [{ init }] = await specsOf(`jdbc:tc:mysql:8:///a?TC_INITSCRIPT=${name}`, folder);
  expect(init).toEqual([{ path: join(folder, right), isFolder: false }]);
});

test('keys and inputs beside a URL win, and add to its script and files', async () => {
  const folder = project({ 'a.sql': '', 'b.sql': '', 'conf/my.cnf': '' });
  const image = 'jdbc:tc:mysql:8:///a?user=u&TC_INITSCRIPT=a.sql&TC_MY_CNF=conf';
  const text = JSON.stringify({ main: { image, username: 'v', init: 'b.sql', files: { '/b': 'b.sql' } } });
  expect(await specsOf(text, folder, { database: 'c' })).toMatchObject([
    {
      name: 'main',
      username: 'v',
      database: 'c',
      init: [{ path: join(folder, 'a.sql') }, { path: join(folder, 'b.sql') }],
      files: { entries: [{ name: 'etc/mysql/conf.d/my.cnf' }, { name: 'b' }] },
    },
  ]);
});

test.each([
  ['mysql:8:///a?TC_INITFUNCTION=a.B::c', /cannot call.*"migrate-command"/s],
  ['mysql:8:///a?TC_INITSCRIP=a.sql', /Did you mean "?TC_INITSCRIPT/],
  ['mysql:8:///a?TC_INITSCRIPT=none.sql', /in no resource folder/],
  ['mysql:8:///a?TC_INITSCRIPT=file:none.sql', /none.sql, which does not exist/],
  ['mysql:8:///a?TC_INITSCRIPT=twice.sql', /several modules/],
  ['mysql:8:///a?TC_TMPFS=/data', /pairs such as/],
  ['mysql:8:///a?TC_DAEMON=yes', /true or false/],
  ['postgresql:17:///a?TC_MY_CNF=a', /only to MySQL and MariaDB/],
  ['sqlserver:2022:///a?', /"sqlserver" is not supported.*generic/s],
  ['mysql:8/a?', /not a valid Testcontainers URL/],
])('refuses jdbc:tc:%s', async (rest, message) => {
  const folder = project({ 'a/src/test/resources/twice.sql': '', 'b/src/main/resources/twice.sql': '' });
  const error = await specsOf(`redis:7\njdbc:tc:${rest}&password=hunter2`, folder).catch((error) => error);
  expect(error).toBeInstanceOf(UsageError);
  expect(describeError(error)).toMatch(message);
  expect(describeError(error)).toMatch(/^databases:2: (?!.*hunter2)/s);
});

suite('a Testcontainers URL', ['image:mysql'], () => {
  test('starts MySQL with its account, script, my.cnf, tmpfs and driver parameters', async () => {
    const image = `mysql:dbrig-test-${randomUUID()}`;
    execFileSync('docker', ['tag', IMAGES.mysql, image]);
    onTestFinished(() => void execFileSync('docker', ['rmi', image]));
    const directory = project({
      'src/test/resources/schema.sql': "CREATE TABLE t (a text); INSERT INTO t VALUES ('b');",
      'src/test/resources/conf/my.cnf': '[mysqld]\nmax_connections = 77\nbind-address = 127.0.0.1\n',
    });
    const own =
      'user=app&password=pw-of-app&TC_INITSCRIPT=schema.sql&TC_MY_CNF=conf&TC_TMPFS=/var/lib/mysql:rw,/fast:rw';
    const databases = `jdbc:tc:${image}:///shop?${own}&useSSL=true&sessionVariables=a=1,b=2`;
    const started = await startRig({ databases, 'cache-state': 'false', timeout: '280' }, { directory });
    onTestFinished(started.stop);

    const [database] = started.databases;
    const { port, password, jdbcUrl } = connectionOf(started.rig.members[0]);
    const query = 'useSSL=true&allowPublicKeyRetrieval=true&sessionVariables=a=1,b=2';
    expect([jdbcUrl, password]).toEqual([`jdbc:mysql://127.0.0.1:${port}/shop?${query}`, 'pw-of-app']);
    expect(await rows(database, 'SELECT a, current_user(), @@max_connections FROM t')).toEqual([['b', 'app@%', '77']]);
    const mounts = await database.execute(['cat', '/proc/mounts'], { signal: new AbortController().signal });
    expect(mounts.stdout).toContain('tmpfs /fast tmpfs');
  });
});
