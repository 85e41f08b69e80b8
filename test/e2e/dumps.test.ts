// The real tool dumps a seeded server, dbrig loads that, and a second dump is equal.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { BSON, MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { IMAGES } from '../support/images.ts';
import { LONG, suite } from '../support/needs.ts';
import { oneDatabase } from '../support/one-database.ts';
import { project } from '../support/project.ts';

const docker = (...words) => execFileSync('docker', words, { maxBuffer: 2 ** 28, stdio: ['ignore', 'pipe', 'pipe'] });
const inside = ({ containerId, password }, line) =>
  docker('exec', '-e', `MYSQL_PWD=${password}`, '-e', `REDISCLI_AUTH=${password}`, containerId, 'sh', '-c', line);

/** A folder with what `line` wrote to /tmp/out in a container. */
function written(containerId, line, run = (text) => docker('exec', containerId, 'sh', '-c', text)) {
  const folder = project();
  execFileSync('tar', ['-x', '-C', folder], { input: run(`mkdir /tmp/out && cd /tmp/out && ${line} && tar -c .`) });
  return folder;
}

async function started(image, keys, files = {}) {
  const space = oneDatabase(IMAGES[image], keys, files);
  return { ...space, main: await space.up('--cache-state', 'false') };
}

async function expectRefusedWhenCut(image, file) {
  const bytes = readFileSync(file);
  const name = file.split('/').at(-1);
  const space = oneDatabase(IMAGES[image], { fixtures: name }, { [name]: bytes.subarray(0, bytes.length * 0.8) });
  await expect(space.up()).rejects.toThrow(new RegExp(`error: ${name}`));
}

const SHOP = `CREATE ROLE shop_owner; CREATE ROLE reporting; CREATE SCHEMA sales AUTHORIZATION shop_owner;
  CREATE TABLE sales.kites (id serial PRIMARY KEY, colour text); CREATE INDEX ON sales.kites (colour);
  INSERT INTO sales.kites (colour) SELECT 'é\\' || md5(n::text) FROM generate_series(1, 3000) n;
  ALTER TABLE sales.kites OWNER TO shop_owner; GRANT ALL ON sales.kites TO reporting; ALTER DATABASE shop SET work_mem = '9MB';
  SELECT lo_from_bytea(77, 'a large object')`;

suite("PostgreSQL's dumps", ['image:postgres', 'image:postgres18', 'zstd'], () => {
  const again = (main, name) =>
    String(inside(main, `pg_dump -U postgres ${name}`)).replace(/^\\(un)?restrict .*/gm, '');

  test('load in every format, into the configured database', async () => {
    const source = await started('postgres', { database: 'shop', migrations: 'a.sql' }, { 'a.sql': SHOP });
    const dump = (flags, name) => `pg_dump -U postgres ${flags} -f ${name} shop`;
    const lines = [
      dump('--create --clean', 'a.sql'),
      dump('--clean --inserts', 'b.sql'),
      dump('-Fc', 'c'),
      dump('-Fd', 'd'),
      dump('-Ft', 'e.tar'),
      'pg_dump -U postgres -Fc -Z0 shop | gzip >g.dump.gz',
    ];
    const folder = written(source.main.containerId, [...lines, 'pg_dumpall -U postgres --clean -f f.sql'].join(' && '));
    execFileSync('zstd', ['-q', join(folder, 'f.sql')]);
    for (const name of ['a.sql', 'b.sql', 'c', 'd', 'e.tar', 'f.sql.zst', 'g.dump.gz']) {
      const { main, ok, sql } = await started('postgres', {
        [/sql/.test(name) ? 'migrations' : 'fixtures']: join(folder, name),
      });
      await ok('reset');
      expect([again(main, 'test'), main.log.includes('warning')], name).toEqual([again(source.main, 'shop'), false]);
      expect(await sql('SHOW work_mem'), name).toBe(/^[af]/.test(name) ? '9MB' : '4MB');
      await ok('down');
    }
    for (const name of ['a.sql', 'c', 'g.dump.gz']) await expectRefusedWhenCut('postgres', join(folder, name));
  });

  test('load from a newer server, and several databases keep their names', async () => {
    const source = await started(
      'postgres18',
      { database: 'shop', migrations: 'a.sql' },
      { 'a.sql': `${SHOP}; CREATE DATABASE "my other"` },
    );
    const folder = written(
      source.main.containerId,
      'pg_dumpall -U postgres -f all.sql && pg_dump -U postgres -Fc -f new.dump shop',
    );
    const space = oneDatabase(IMAGES.postgres, { database: 'shop', migrations: join(folder, 'all.sql'), reset: true });
    for (const hit of [false, true]) {
      const { log, stateCacheHit } = await space.up();
      expect([stateCacheHit, /holds the databases my other, shop.*Resets cover shop alone/.test(log)]).toEqual([
        hit,
        !hit,
      ]);
      expect(await space.sql('DELETE FROM sales.kites; CALL dbrig_reset(); SELECT count(*) FROM sales.kites')).toBe(
        '3000',
      );
      await space.ok('down');
    }
    await expect(started('postgres', { fixtures: join(folder, 'new.dump') })).rejects.toThrow(
      /new.dump: .*\n.*pg_restore is too old/,
    );
  });

  test("give a large object its owner where the rows' section does that, and load without their comments", async () => {
    const seed = `CREATE ROLE keeper; CREATE ROLE reader; SELECT lo_from_bytea(7, 'x'); ALTER LARGE OBJECT 7 OWNER TO keeper;
      GRANT SELECT ON LARGE OBJECT 7 TO reader`;
    const source = await started('postgres18', { migrations: 'a.sql' }, { 'a.sql': seed });
    const folder = written(
      source.main.containerId,
      "pg_dump -U postgres -Fc -f c test && pg_dump -U postgres -Fd -f d test && pg_dump -U postgres test | grep -v '^--' >structure.sql",
    );
    for (const [image, name] of [
      ['postgres18', 'c'],
      ['postgres18', 'd'],
      ['postgres', 'structure.sql'],
    ]) {
      const { sql, ok } = await started(image, { fixtures: join(folder, name) });
      const query = "SELECT concat(encode(lo_get(oid), 'escape'), lomacl) FROM pg_largeobject_metadata";
      expect(await sql(query), name).toBe('x{keeper=rw/keeper,reader=r/keeper}');
      await ok('down');
    }
  });

  test('are the only scripts in which anything is passed over', async () => {
    await expect(started('postgres', { migrations: 'a.sql' }, { 'a.sql': 'SET no_such_setting = 0' })).rejects.toThrow(
      'a.sql:1',
    );
    await expect(started('postgres', { fixtures: '.' }, { 'a.sql.bz2': 'BZh9' })).rejects.toThrow(
      /a.sql.bz2: This is a dump in a kind of archive/,
    );
  });
});

const STALL = `CREATE USER gone@localhost; GRANT ALL ON *.* TO gone@localhost; CREATE TABLE kites (id int PRIMARY KEY, colour blob) CHARSET latin1;
  INSERT INTO kites VALUES (1, 0xFF00), (2, 'blue'); CREATE DEFINER = gone@localhost VIEW counted AS SELECT count(*) AS n FROM kites;
  CREATE DEFINER = gone@localhost FUNCTION unit () RETURNS int DETERMINISTIC RETURN 1`;

for (const [from, to] of [
  ['mariadb', 'mariadb'],
  ['mysql57', 'mysql'],
  ...(LONG
    ? [
        ['mysql', 'mysql'],
        ['mysql80', 'mysql9'],
      ]
    : []),
]) {
  suite(`a dump of all databases from ${from} on ${to}`, [`image:${from}`, `image:${to}`], () => {
    test('loads with its definers, beside another from a server with GTIDs', async () => {
      const settings =
        from === 'mariadb'
          ? {}
          : { 'log-bin': 'binlog', 'server-id': 1, 'gtid-mode': 'ON', 'enforce-gtid-consistency': 'ON' };
      const source = await started(from, { migrations: 'a.sql', settings }, { 'a.sql': STALL });
      await source.sql(`DROP DATABASE \`${await source.sql("SHOW DATABASES LIKE 'dbrig%'")}\``);
      const all = inside(source.main, `mysqldump -uroot --all-databases ${from === 'mariadb' ? '' : '--routines'}`);
      const files = {
        'all.sql.gz': gzipSync(all),
        'again.sql': inside(source.main, 'mysqldump -uroot --skip-comments test kites'),
      };
      files['whole.sql'] = inside(source.main, 'mysqldump -uroot test kites');
      await source.ok('down');
      const space = oneDatabase(IMAGES[to], { migrations: 'all.sql.gz', fixtures: 'again.sql' }, files);
      for (const stateCacheHit of [false, true]) {
        expect(await space.up()).toMatchObject({ stateCacheHit });
        await space.ok('reset');
        expect(await space.sql('SELECT n, unit(), (SELECT HEX(MAX(colour)) FROM kites) FROM counted')).toBe(
          '2\t1\tFF00',
        );
        await space.ok('down');
      }
      await expectRefusedWhenCut(to, join(space.cwd, 'whole.sql'));
    });
  });
}

suite("a dump of MariaDB's", ['image:mariadb'], () => {
  test('keeps rows that look like a definer, and a database whose name starts like a system one', async () => {
    const seed = `CREATE DATABASE \`sys tems\`; CREATE TABLE \`sys tems\`.t (n int); INSERT INTO \`sys tems\`.t VALUES (7);
      CREATE TABLE notes (v text COMMENT 'DEFINER=a@b'); INSERT INTO notes VALUES ('DEFINER=a@b')`;
    const source = await started('mariadb', { migrations: 'a.sql' }, { 'a.sql': seed });
    const files = {
      'other.sql': inside(source.main, 'mysqldump -uroot --databases "sys tems"'),
      'own.sql': inside(source.main, 'mysqldump -uroot --replace test'),
    };
    const { sql } = await started('mariadb', { init: 'other.sql', fixtures: 'own.sql', superuser: false }, files);
    expect(await sql('SELECT v FROM notes')).toBe('DEFINER=a@b');
    expect(await sql('SHOW CREATE TABLE notes')).toContain("COMMENT 'DEFINER=a@b'");
    const privileged = await started('mariadb', { fixtures: 'other.sql' }, files);
    expect(await privileged.sql('SELECT n FROM `sys tems`.t')).toBe('7');
  });
});

suite("MongoDB's dumps", ['image:mongodb', 'image:mongoTools'], () => {
  const schema = [
    { create: 'kites', validator: { colour: { $type: 'string' } }, collation: { locale: 'fr' } },
    {
      insert: 'kites',
      documents: Array.from({ length: 3000 }, (_, n) => ({
        _id: n,
        colour: `é${n}`,
        price: { $numberDecimal: '1.50' },
      })),
    },
    { createIndexes: 'kites', indexes: [{ key: { colour: 1 }, name: 'by_colour', unique: true }] },
    { create: 'cheap', viewOn: 'kites', pipeline: [{ $limit: 1 }], collation: { locale: 'fr' } },
    { create: 'wind', timeseries: { timeField: 'at' } },
    { insert: 'wind', documents: [{ _id: 1, at: { $date: '2024-01-01T00:00:00Z' } }] },
  ];
  const QUERIES = ['{"find": "kites"}', '{"listIndexes": "kites"}', '{"find": "cheap"}', '{"find": "wind"}'];
  const stateOf = ({ sql }) => Promise.all(QUERIES.map(sql));

  test('load as folders and archives, with indexes and options', async () => {
    const source = await started(
      'mongodb',
      { database: 'shop', migrations: 'a.json' },
      { 'a.json': JSON.stringify(schema) },
    );
    const { containerId, password } = source.main;
    const dump = `mongodump --quiet -u root -p ${password} --authenticationDatabase admin -d shop`;
    const run = (line) =>
      docker('run', '--rm', '--network', `container:${containerId}`, IMAGES.mongoTools, 'sh', '-c', line);
    const folder = written(
      containerId,
      `${dump} --gzip -o folder && ${dump} --archive=plain && ${dump} --gzip --archive=packed.gz`,
      run,
    );
    for (const name of ['folder', 'plain', 'packed.gz']) {
      const loaded = await started('mongodb', { fixtures: join(folder, name) });
      expect(await stateOf(loaded), name).toEqual(await stateOf(source));
      await expect(loaded.sql('{"insert": "kites", "documents": [{"colour": 1}]}')).rejects.toThrow('validation');
      await loaded.ok('down');
    }
    await expectRefusedWhenCut('mongodb', join(folder, 'plain'));
    const altered = readFileSync(join(folder, 'plain'));
    altered.write('9', altered.indexOf('é1234') + 2);
    await expect(started('mongodb', { fixtures: 'a' }, { a: altered })).rejects.toThrow(
      'a: This dump is cut short or damaged',
    );
  });

  test("take an application's collections from admin, and not the accounts", async () => {
    const files = {
      'admin/kites.bson': BSON.serialize({ _id: 'red' }),
      'admin/system.users.bson': BSON.serialize({ _id: 'admin.ada' }),
    };
    const { sql } = await started('mongodb', { fixtures: 'admin' }, files);
    expect(await sql('{"find": "kites"}')).toBe('red');
  });

  test('keep the bytes of documents that the driver would change', async () => {
    // In turn: undefined, the last date, a DBPointer, a NaN with a payload, and one name twice.
    const elements = `075f696400${'01'.repeat(12)} 066100 096200ffffffffffffff7f 0c6300020000007800${'02'.repeat(12)}
      016400010000000000f87f 08650000 08650001`;
    const bytes = Buffer.from(`00000000${elements.replace(/\s/g, '')}00`, 'hex');
    bytes.writeInt32LE(bytes.length);
    const files = {
      'shop/plain.bson': bytes,
      'shop/capped.bson': bytes,
      'shop/capped.metadata.json': '{"options": {"capped": true, "size": 4096}}',
    };
    const { main, sql, ok } = await started('mongodb', { fixtures: 'shop' }, files);
    await sql('[{"drop": "plain"}, {"drop": "capped"}]');
    await ok('reset');
    const client = await MongoClient.connect(main.url);
    onTestFinished(() => client.close());
    for (const name of ['plain', 'capped'])
      expect(Buffer.from(await client.db().collection(name).findOne({}, { raw: true })), name).toEqual(bytes);
  });

  test("take Compass's names and the shell's values, and run nothing", async () => {
    const printed = `[{\n  "_id": ObjectId('65f000000000000000000001'), made: ISODate("2024-02-29T10:30:00Z"), n: NumberLong(7), r: /a[/]/i, b: BinData(0, "AP8=")}]`;
    const { sql, run, cwd } = await started('mongodb', { fixtures: 'shop.kites.json' }, { 'shop.kites.json': printed });
    expect(await sql('{"find": "kites"}')).toMatch(
      /"\$oid": "65f0.*"\$date": "2024-02-29.*numberLong":"7".*"pattern":"a\[\/\]".*"AP8="/,
    );
    writeFileSync(join(cwd, 'a.json'), '[\n{at: new Date()}]');
    expect((await run('load', 'a.json')).stderr).toMatch(/a.json:2: .*is code/);
  });
});

for (const image of ['redis', 'valkey']) {
  suite(`the files of ${image}`, [`image:${image}`], () => {
    test('a snapshot and a file for --pipe load', async () => {
      const many = Array.from({ length: 700 }, (_, n) => `${n} m${n}`).join(' ');
      const seed = `SET ${'long'.repeat(30)} ${'a'.repeat(500)}\nSET 12 -7\nRPUSH l ${many}\nHSET h ${many}\nHSET small a 1\nZADD z ${many}\nSADD s ${many}\nSADD ints 1 2
        XADD x 1-1 a b\nXGROUP CREATE x g 0\nXREADGROUP GROUP g c STREAMS x >\nSELECT 3\nSET brief 1 EX 5000`;
      const keys = { command: ['--enable-debug-command', 'yes'] };
      const source = await started(image, { ...keys, fixtures: 'a.redis' }, { 'a.redis': seed });
      await source.sql('SET piped "a\\r\\n\\xff"\nSET dump 1\nDEL dump\nSAVE');
      const files = {
        'dump.rdb': inside(source.main, 'cat /data/dump.rdb'),
        'more.txt': Buffer.from('*3\r\n$3\r\nSET\r\n$5\r\nother\r\n$3\r\n\r\n\xff\r\n', 'latin1'),
      };
      await source.sql('SET other "\\r\\n\\xff"');
      const loaded = await started(image, { ...keys, fixtures: ['dump.rdb', 'more.txt'] }, files);
      const state = 'DEBUG DIGEST\nXPENDING x g';
      expect(await loaded.sql(state)).toBe(await source.sql(state));
      for (const name of Object.keys(files)) await expectRefusedWhenCut(image, join(loaded.cwd, name));
    });
  });
}

suite('an old snapshot', ['image:valkey'], () => {
  test('gives keys and fields the time that they had left', async () => {
    const seed = 'SET key 1 EX 5000\nHSET h lasting 1 brief 2\nHEXPIRE h 5000 FIELDS 1 brief\nSAVE';
    const source = await started('valkey', { fixtures: 'a.redis' }, { 'a.redis': seed });
    const bytes = inside(source.main, 'cat /data/dump.rdb');
    const taken = bytes.indexOf('ctime') + 'ctime'.length + 1;
    bytes.writeInt32LE(bytes.readInt32LE(taken) - 1_000_000, taken);
    const loaded = await started('valkey', { fixtures: 'a.rdb' }, { 'a.rdb': bytes.fill(0, bytes.length - 8) });
    const left = await loaded.sql('TTL key\nHTTL h FIELDS 2 brief lasting');
    expect(left.match(/-?\d+/g).map((seconds) => (seconds < 0 ? -1 : Math.round(seconds / 1000)))).toEqual([
      1005, 1005, -1,
    ]);
  });
});
