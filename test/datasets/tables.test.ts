import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { engineNamed } from '../../src/engines/index.ts';
import { project } from '../support/project.ts';
import { onEngines, quietTask } from '../support/servers.ts';
import { withSchema } from './schema.ts';

onEngines('data sets', ['postgres', 'mariadb', 'mysql'], ({ engine, fresh }) => {
  const pg = engine === 'postgres';
  const id = pg ? 'id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY' : 'id int AUTO_INCREMENT PRIMARY KEY';
  const SHOP = `
    CREATE TABLE users (${id}, name varchar(20) NOT NULL UNIQUE, role varchar(20) DEFAULT 'guest', boss_id int,
      FOREIGN KEY (boss_id) REFERENCES users (id));
    CREATE TABLE orders (${id}, user_id int NOT NULL, total decimal(10, 2) CHECK (total >= 0),
      CONSTRAINT orders_user FOREIGN KEY (user_id) REFERENCES users (id));`;
  const shop = async (more = '', spec = {}) => withSchema(await fresh({ superuser: false, ...spec }), SHOP + more);

  describe('order and constraints', () => {
    test('children come before parents, in cycles and in one table', async () => {
      const db = await shop(`
        CREATE TABLE stores (id int PRIMARY KEY, manager int NOT NULL);
        CREATE TABLE staff (id int PRIMARY KEY, store int NOT NULL, FOREIGN KEY (store) REFERENCES stores (id));
        ALTER TABLE stores ADD FOREIGN KEY (manager) REFERENCES staff (id)`);
      const files = {
        'orders.csv': 'id,user_id,total\n7,2,1.50\n',
        'a.xml': '<dataset><stores id="1" manager="5"/><users id="1" name="a" boss_id="2"/></dataset>',
        'b.json': '{"staff": [{"id": 5, "store": 1}], "users": {"boss": {"id": 2, "name": "b"}}}',
      };
      expect(await db.load(files)).toEqual({ tables: 4, rows: 5 });
      await db.load(files);
      expect(await db.select('SELECT * FROM users ORDER BY id')).toEqual(['1|a|guest|2', '2|b|guest|NULL']);
      await expect(db.select('INSERT INTO orders (user_id) VALUES (99)')).rejects.toThrow(/foreign key/);
    });

    test('a refused row is named, and nothing of its load stays', async () => {
      const db = await shop();
      await db.load({ 'users.yml': '{id: 1, name: old}' });
      const many = Array.from({ length: 9000 }, (_, n) => `${n + 1},u${n === 8765 ? 3 : n}`);
      const users = { 'users.csv': 'id,name\n1,new\n' };
      const cases = [
        [
          { ...users, 'orders.yml': '- {id: 1, user_id: 1}\n- {id: 2, user_id: 42}\n- {id: 3, user_id: 7}' },
          'orders.yml:2: This row of orders has user_id=42, but users has no row with id=42 (foreign key orders_user). The same holds for 1 other key.',
        ],
        [{ 'users.csv': `id,name\n${many.join('\n')}` }, /^users.csv:8767: users refuses this row: duplicate/i],
        [
          { ...users, 'orders.csv': 'user_id,total\n1,1\n1,-1' },
          /^orders.csv:3: orders refuses this row: .*constraint/i,
        ],
        [{ 'users.csv': 'id,name\n1,a\n2,' }, /^users.csv:3: .*null/],
        [{ 'users.csv': `id,name\n1,${'x'.repeat(21)}` }, /^users.csv:2: .*too long/],
        [{ 'users.csv': 'id,name\n1,a\n2.5,b' }, /^users.csv:3: users.id \(int.*\): "2.5" is not a whole number/],
        [{ ...users, 'user.csv': 'id\n1' }, 'user.csv: There is no table "user". Did you mean "users"?'],
        [{ 'users.csv': 'id,nmae\n1,a' }, 'users.csv:1: users has no column "nmae". Did you mean "name"?'],
        [{ 'Shop - users.csv': 'id\n1' }, 'A file of one table must have its name'],
        [{ 'users.csv': '1,a\n2,b' }, 'users.csv: This file has no header line that names columns of users.'],
        [{ ...users, 'z.sql': 'SELECT 1;\nSELECT nothing;' }, /^z.sql:2/],
        [{ 'a.sql': "INSERT INTO users (name) VALUES ('s');", 'orders.csv': 'user_id\n-5' }, /^orders.csv:2: This row/],
      ];
      for (const [files, message] of cases) {
        await expect(db.load(files)).rejects.toThrow(message);
        expect(await db.select('SELECT id, name FROM users')).toEqual(['1|old']);
        expect(await db.select('SELECT * FROM orders')).toEqual([]);
      }
    });

    test('clean-insert follows ON DELETE, and leaves no other row without its parent', async () => {
      const db = await shop(`
        CREATE TABLE logins (who int, FOREIGN KEY (who) REFERENCES users (id) ON DELETE CASCADE);
        CREATE TABLE notes (who int, FOREIGN KEY (who) REFERENCES users (id) ON DELETE SET NULL)`);
      await db.load({
        'all.yml': '{users: [{id: 1, name: a}], orders: [{user_id: 1}], logins: [{who: 1}], notes: [{who: 1}]}',
      });
      await expect(db.load({ 'users.csv': 'id,name\n2,b' })).rejects.toThrow(
        /A row of orders has user_id=1, .*\nTo empty orders too/,
      );
      await db.load({ 'users.csv': 'id,name\n1,b' });
      expect(await db.verify({ 'all.yml': '{orders: [{user_id: 1}], logins: [], notes: [{who: null}]}' })).toBe('');
      await db.load({ 'all.xml': '<dataset><users/><orders/></dataset>' });
      expect(await db.select('SELECT id FROM users UNION SELECT id FROM orders')).toEqual([]);
    });

    test('a row that already had no parent is not held against a load', async () => {
      const key = 'ALTER TABLE old ADD FOREIGN KEY (who) REFERENCES users (id)';
      const db = await shop(`CREATE TABLE old (who int); INSERT INTO old VALUES (9);
        ${pg ? `${key} NOT VALID` : `SET foreign_key_checks = 0; ${key}`}`);
      await db.load({ 'a.yml': '{old: [{who: 1}], users: [{id: 1, name: a}]}' }, 'insert');
      await expect(db.load({ 'old.csv': 'who\n1\n9' }, 'insert')).rejects.toThrow('old.csv:3: This row of old');
    });

    test('clean-insert leaves none of what triggers write while it deletes', async () => {
      const db = await shop(
        `CREATE TABLE log (v int); ${
          pg
            ? 'CREATE RULE logged AS ON DELETE TO users DO ALSO INSERT INTO log VALUES (old.id)'
            : 'CREATE TRIGGER logged AFTER DELETE ON users FOR EACH ROW INSERT INTO log VALUES (old.id)'
        }`,
      );
      const files = { 'a.yml': '{users: [{id: 1, name: a}], log: [{v: 7}]}' };
      await db.load(files);
      await db.load(files);
      expect(await db.select('SELECT v FROM log')).toEqual(['7']);
    });

    test('triggers fire, and see the parents', async () => {
      const body = '(SELECT id * 10 FROM users WHERE id = NEW.user_id)';
      const trigger = 'CREATE TRIGGER priced BEFORE INSERT ON orders FOR EACH ROW';
      const db = await shop(
        pg
          ? `CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.total = ${body}; RETURN NEW; END';
            ${trigger} EXECUTE FUNCTION f()`
          : `${trigger} SET NEW.total = ${body}`,
      );
      await db.load({ 'orders.csv': 'user_id\n3', 'users.csv': 'id,name\n3,c' });
      expect(await db.select('SELECT total FROM orders')).toEqual(['30.00']);
    });
  });

  describe('modes', () => {
    test('ids continue after the largest, also within a load', async () => {
      const db = await shop();
      await db.load({ 'users.csv': 'id,name\n,a\n1,b\n0,z\n40,c\n,d\n' });
      await db.select("INSERT INTO users (name) VALUES ('e')");
      expect(await db.select('SELECT id, name FROM users ORDER BY id')).toEqual(
        '0|z 1|b 40|c 41|a 42|d 43|e'.split(' '),
      );
    });

    test('upsert changes the columns given, and adds rows that are new', async () => {
      const db = await shop();
      await db.load({ 'users.yml': '[{id: 1, name: a, role: admin}, {id: 2, name: b}, {id: 3, name: c}]' });
      const rows =
        '[{id: 1, name: A1}, {id: 2, role: null}, {id: 3}, {id: 3, name: c}, {id: 9, name: n}, {id: 9, role: x}]';
      await db.load({ 'users.yml': rows, 'more.yml': 'users: [{name: c, role: byname}]' }, 'upsert');
      const after = ['1|A1|admin', '2|b|NULL', '3|c|byname', '9|n|x'];
      expect(await db.select('SELECT id, name, role FROM users ORDER BY id')).toEqual(after);
      await expect(db.load({ 'users.yml': '- {id: 1}\n- {id: 5, name: b}' }, 'upsert')).rejects.toThrow(
        /^users.yml:2: .*duplicate/i,
      );
      await db.select('CREATE TABLE log (line text)');
      await expect(db.load({ 'log.csv': 'line\na' }, 'upsert')).rejects.toThrow(
        'log.csv:2: log refuses this row: the table has no key',
      );
    });

    test('fixtures keep seeded rows, and mix with SQL files', async () => {
      const db = await shop("INSERT INTO users (name) VALUES ('seeded')");
      await db.seed({
        '1.yml': 'orders: [{user_id: 3}]\nusers: [{id: 2, name: yaml}]',
        '2.sql': "INSERT INTO users (name) VALUES ('sql'); CREATE TABLE late (n int);",
        '3_late.csv': 'n\n1',
      });
      expect(await db.select('SELECT name FROM users ORDER BY id')).toEqual(['seeded', 'yaml', 'sql']);
      expect(await db.select('SELECT n, user_id FROM late, orders')).toEqual(['1|3']);
    });

    test('clean-insert empties tables before any SQL file runs', async () => {
      const db = await shop();
      const files = { 'a.sql': "BEGIN; INSERT INTO users (name) VALUES ('sql'); COMMIT;", 'users.csv': 'name\ncsv' };
      await db.load(files);
      await db.load(files);
      expect(await db.select('SELECT name FROM users ORDER BY id')).toEqual(['sql', 'csv']);
      expect(db.task.warnings).toEqual([]);
    });

    test('dbrig_reset() undoes a load in any mode', async () => {
      const db = await shop('', { reset: true });
      const seeded = { 'all.yml': '{users: [{id: 1, name: a, role: guest}], orders: [{id: 1, user_id: 1}]}' };
      await db.seed(seeded);
      await (await engineNamed(db.database.spec.engine).baseline()).record(db.database, quietTask());
      for (const mode of ['clean-insert', 'insert', 'upsert']) {
        const first = mode === 'insert' ? '' : '{id: 1, name: changed},';
        await db.load({ 'all.yml': `{users: [${first} {id: 50, name: b}], orders: [{id: 2, user_id: 50}]}` }, mode);
        await db.select('CALL dbrig_reset()');
        expect(await db.verify(seeded)).toBe('');
      }
      expect(await db.select("INSERT INTO users (name) VALUES ('next'); SELECT MAX(id) FROM users")).toEqual(['2']);
      expect(readdirSync(await db.export('csv'))).toEqual(['orders.csv', 'users.csv']);
    });
  });

  describe('values and names', () => {
    let db;
    beforeAll(async () => {
      const [bytes, instant] = pg ? ['bytea', 'timestamptz'] : ['blob', 'timestamp NULL'];
      db = await shop(
        `CREATE TABLE v (n int, t text, big bigint, d decimal(40, 20), j json, b ${bytes}, ok boolean, day date,
          moment ${instant}, first_name varchar(9) DEFAULT 'none', twice int GENERATED ALWAYS AS (n * 2) STORED);
        CREATE TABLE audit_${engine}.events (n int)`,
        { schemas: [`audit_${engine}`] },
      );
    });
    const column = (expression) => db.select(`SELECT ${expression} FROM v ORDER BY n`);
    const yaml = (name, values) => ({ 'v.yml': values.map((value, n) => `- n: ${n}\n  ${name}: ${value}\n`).join('') });

    test('text stays as written', async () => {
      const texts = ['007', 'no', '1.10', '0x1f', '2024-01-01', 'TRUE', '1e3', '1_000', '12:30:00', "it's \\ ?"];
      await db.load(yaml('t', [...texts, '""', '~', '"null"']));
      expect(await column('t')).toEqual([...texts, '', 'NULL', 'null']);
    });

    test('what stands for another value in other tools is text, with a warning for each column', async () => {
      const db = await shop();
      const yaml = '- {name: "<%= n %>", role: [null]}\n- {name: Rita, role: "[null]"}';
      await db.load({ 'users.yml': yaml, 'users.csv': 'name,role\n="007",NULL\nNora,[a]' });
      expect(db.task.warnings.map((warning) => warning.split(' is read as that text')[0])).toEqual([
        expect.stringMatching(/^ERB is not run/),
        'users.name: "<%= n %>"',
        'users.role: "[null]"',
        'users.name: "=\\"007\\""',
        'users.role: "NULL"',
      ]);
      expect(await db.select("SELECT role FROM users WHERE name LIKE '=%'")).toEqual(['NULL']);
      const django = '[{"model": "shop.user", "pk": 1, "fields": {"name": "a"}}]';
      await expect(db.load({ 'users.json': django })).rejects.toThrow('users.json: This is a Django fixture');
    });

    test('numbers keep every digit', async () => {
      const [big, d] = ['9223372036854775807', '12345678901234567890.12345678901234567891'];
      await db.load({ 'v.json': `[{"big": ${big}, "d": ${d}, "j": {"a": [${big}]}}]` });
      expect((await column('big, d, j'))[0].replaceAll(' ', '')).toBe(`${big}|${d}|{"a":[${big}]}`);
    });

    test('bytes are hex or base64', async () => {
      await db.load(yaml('b', ['0x00ff', 'AP8=', '!!binary AP8=', '"\\\\x00ff"', '""']));
      expect(await column(pg ? "encode(b, 'hex')" : 'LOWER(HEX(b))')).toEqual(['00ff', '00ff', '00ff', '00ff', '']);
    });

    test('omitted, NULL and empty differ', async () => {
      const rows = '<v n="1"/><v n="2" first_name="[null]"/><v n="3" FIRST_NAME="" twice="1"/>';
      await db.load({ 'v.xml': `<dataset>${rows}</dataset>` });
      expect(await column('first_name, twice')).toEqual(['none|2', 'NULL|4', '|6']);
    });

    test('moments are UTC unless they say otherwise', async () => {
      await db.load(yaml('moment', ['2024-03-31 02:30:00', '2024-03-31T04:30:00+02:00', '31 Mar 2024 2:30 am']));
      const seconds = pg ? 'extract(epoch FROM moment)::int' : 'UNIX_TIMESTAMP(moment)';
      expect(await column(seconds)).toEqual(Array(3).fill('1711852200'));
    });

    test("a file's other values, or a setting, settle what is ambiguous", async () => {
      await db.load({
        'v.csv': 'sep=;\r\nReport\r\n\r\n N ; First Name ;D;DAY\r\n1;a;1,234;03/04/2024\r\n;;;\r\n2;b;2,5;13/04/2024',
      });
      expect(await column('first_name, ROUND(d, 3), day')).toEqual(['a|1.234|2024-04-03', 'b|2.500|2024-04-13']);
      const files = { 'v.csv': 'day;d\n03/04/2024;1,234' };
      await expect(db.load(files)).rejects.toThrow(
        'v.csv:2: v.day (date): "03/04/2024" can be 2024-04-03 or 2024-03-04.\nSet `date-order` to dmy or mdy.',
      );
      await expect(db.load(files, 'insert', { dateOrder: 'mdy' })).rejects.toThrow(
        /1.234 or 1234.\nSet `decimal-mark`/,
      );
      await db.load(files, 'clean-insert', { dateOrder: 'mdy', decimalMark: '.' });
      expect(await column('day, ROUND(d)')).toEqual(['2024-03-04|1234']);
    });

    test('names may have any case, and a schema', async () => {
      await db.load({ 'a.yml': `AUDIT_${engine}.EVENTS: [{N: 1}]\nevents: [{n: 2}]` });
      expect(await db.select(`SELECT n FROM audit_${engine}.events ORDER BY n`)).toEqual(['1', '2']);
      expect(readdirSync(await db.export('csv'))).toContain(`audit_${engine}.events.csv`);
    });

    test('verify compares values, not their spelling', async () => {
      await db.load({ 'v.yml': '- {n: 1, d: 1.5, j: {a: 1, b: [2.0]}, ok: yes, day: 2024-01-31, b: 0xff, t: x}' });
      const same = 'n,d,j,ok,day,b,twice\n01,1.50,"{""b"":[2], ""a"":1}",TRUE,31 Jan 2024,/w==,2';
      expect(await db.verify({ 'v.csv': same })).toBe('');
      expect(await db.verify({ 'v.csv': 'n,t\n1,X' })).toContain('t: expected "X", found "x"');
    });
  });

  test('verify reports by row and column', async () => {
    const db = await shop();
    await db.load({ 'users.csv': 'id,name,boss_id\n1,a,\n2,b,1\n3,c,1' });
    expect(await db.verify({ 'users.yml': '[{name: c}, {id: 2}, {name: a, boss_id: null}]' })).toBe('');
    const expected =
      '<dataset>\n<users id="3" name="c"/>\n<users id="2" name="b" boss_id="1"/>\n<users id="4" name="d"/>';
    expect(await db.verify({ 'x.xml': `${expected}<orders/></dataset>` })).toBe(
      [
        'users differs from x.xml (3 rows expected, 3 found)',
        '  changed row id=3 (x.xml:2)',
        '    boss_id: expected NULL, found 1',
        '  missing row id=4, name="d", boss_id=NULL (x.xml:4)',
        '  unexpected row id=1, name="a", boss_id=NULL',
      ].join('\n'),
    );
    expect(await db.verify({ 'users.yml': '[]' })).toContain('(0 rows expected, 3 found)');
  });

  test('export writes subsets, parents first, and replaces no file when it fails', async () => {
    const db = await shop('CREATE TABLE flyway_schema_history (n int)');
    await db.load({
      'a.yml': '{users: [{id: 2, name: b}, {id: 1, name: a}], orders: [{id: 1, user_id: 2, total: 5}]}',
    });
    const selections = [{ table: 'orders' }, { table: 'USERS', query: 'SELECT name, id FROM users WHERE id > 1; ' }];
    const folder = await db.export('yaml', { selections, file: 'x.yml' });
    const text = 'users:\n  - name: b\n    id: 2\norders:\n  - id: 1\n    user_id: 2\n    total: 5.00\n';
    expect(readFileSync(join(folder, 'x.yml'), 'utf8')).toBe(text);
    const failing = (query) => db.export('yaml', { selections: [{ table: 'users', query }], file: 'x.yml', folder });
    await expect(failing('SELECT nothing FROM users')).rejects.toThrow(/^The query for users fails: .*nothing/);
    await expect(failing('SELECT (SELECT id FROM users) AS id')).rejects.toThrow(/more than (one|1) row/);
    await expect(failing('SELECT 1 AS nmae')).rejects.toThrow('Did you mean "name"?');
    expect(readdirSync(folder)).toEqual(['x.yml']);
    expect(readFileSync(join(folder, 'x.yml'), 'utf8')).toBe(text);
    expect(readdirSync(await db.export('json'))).toEqual(['orders.json', 'users.json']);
    await expect(db.export('csv', { file: 'all.csv' })).rejects.toThrow('A CSV file holds one table, not 2.');
    await expect(db.export('xml', { file: 'a/x.xml', folder: project({ a: '' }) })).rejects.toThrow(
      'cannot be written',
    );
  });

  test('names that no format can hold as they are load back', async () => {
    const quote = (name) => (pg ? `"${name.replaceAll('"', '""')}"` : `\`${name}\``);
    const columns = ['name', 'a "b"; c', 'größe?', '_x0041_', '<<', 'null'].map((name) => `${quote(name)} int`);
    const tables = ['table', '1 a/b.c', 'Order'].map(quote);
    const fill = (table) => `CREATE TABLE ${table} (${columns}); INSERT INTO ${table} VALUES (1, 2, 3, 4, 5, 6);`;
    const db = await withSchema(await fresh(), tables.map(fill).join(''));
    for (const format of ['xml', 'yaml', 'json', 'csv']) {
      expect(await db.load(await db.export(format))).toEqual({ tables: 3, rows: 3 });
      for (const table of tables) expect(await db.select(`SELECT * FROM ${table}`)).toEqual(['1|2|3|4|5|6']);
    }
  });

  test.runIf(engine === 'mariadb')('sequences continue after the largest id', async () => {
    const db = await shop('CREATE SEQUENCE s; CREATE TABLE t (id int DEFAULT NEXTVAL(s) PRIMARY KEY, n int)');
    await db.load({ 't.csv': 'id,n\n,1\n7,2' });
    expect(await db.select('SELECT id FROM t ORDER BY n')).toEqual(['8', '7']);
  });

  test.skipIf(engine === 'mysql')('the sequences that Hibernate numbers keys from continue too', async () => {
    const db = await shop(`
      CREATE SEQUENCE hibernate_sequence; CREATE SEQUENCE c_SEQ INCREMENT BY 50; CREATE SEQUENCE d_id_seq;
      ${[...'abcd'].map((name) => `CREATE TABLE ${name} (id bigint PRIMARY KEY)`).join(';')}`);
    await db.load({ 'all.yml': '{a: [{id: 9}], b: [{id: 4}], c: [{id: 30}], d: [{id: 20}]}' });
    const draws = ['hibernate_sequence', 'c_SEQ', 'd_id_seq'].map((name) => `nextval(${pg ? `'${name}'` : name})`);
    expect(await db.select(`SELECT ${draws}`)).toEqual(['10|80|21']);
  });

  describe.skipIf(pg)('MySQL and MariaDB', () => {
    test('a number is a member of an ENUM or SET, never a position in it', async () => {
      const db = await shop("CREATE TABLE e (a enum('2', 'x', '0'), b set('x', '4'))");
      await db.load({ 'e.csv': 'a,b\n2,4\n0,"x,4"' });
      expect(await db.select('SELECT * FROM e')).toEqual(['2|4', '0|x,4']);
      await expect(db.load({ 'e.csv': 'a\nx\n1' })).rejects.toThrow(
        'e.csv:3: e refuses this row: "1" is no member of a',
      );
      await expect(db.load({ 'e.yml': '- {b: 3}' })).rejects.toThrow('"3" is no member of b');
    });

    test('as many binary digits as a BIT column has are its bits', async () => {
      const db = await shop('CREATE TABLE b (v bit(8))');
      await db.load({ 'b.csv': 'v\n00000101\n101\n11111111' });
      expect(await db.select('SELECT v + 0 FROM b')).toEqual(['5', '101', '255']);
    });

    test('a failed load names the tables that it cannot roll back', async () => {
      const db = await shop('CREATE TABLE m (v char(1)) ENGINE = MyISAM');
      await db.load({ 'm.csv': 'v\na' });
      await expect(db.load({ 'm.csv': 'w\na' })).rejects.toThrow('no column');
      expect(db.task.warnings).toEqual([]);
      await expect(db.load({ 'm.csv': 'v\nb\nlong', 'users.yml': '[]' })).rejects.toThrow('too long');
      expect(db.task.warnings).toEqual([expect.stringContaining('did to m cannot be rolled back')]);
    });
  });

  describe.runIf(pg)('PostgreSQL', () => {
    test('a mapping goes to hstore', async () => {
      const db = await shop('CREATE EXTENSION hstore; CREATE TABLE h (v hstore)', { superuser: true });
      await db.load({ 'h.yml': `- {v: {a: 'x"y', b: null}}\n- {v: c=>007}` });
      expect(await db.select('SELECT v FROM h')).toEqual(['"a"=>"x\\"y", "b"=>NULL', '"c"=>"007"']);
    });

    test('rules apply, and one that keeps old rows fails a clean-insert', async () => {
      const db = await shop(`
        CREATE TABLE soft (id int PRIMARY KEY, gone bool); CREATE TABLE log (id int);
        CREATE RULE logged AS ON INSERT TO soft DO ALSO INSERT INTO log VALUES (new.id);
        CREATE RULE kept AS ON DELETE TO soft DO INSTEAD UPDATE soft SET gone = true WHERE id = old.id`);
      await db.load({ 'soft.csv': 'id\n1' });
      await expect(db.load({ 'soft.csv': 'id\n2' })).rejects.toThrow('a trigger or rule keeps them');
      expect(await db.select('SELECT * FROM soft, log')).toEqual(['1|NULL|1']);
    });

    test('lists go to arrays, by the type of their elements', async () => {
      const db = await shop(
        'CREATE DOMAIN day AS date NOT NULL; CREATE TABLE a (t text[], m int[], d day[], j jsonb[], one day)',
      );
      await db.load({
        'a.yml': `- {t: ['a"b', 007, null, "NULL"], m: "[[1, 2], [3, 4]]", d: [1 Feb 2024], j: [[1], {a: b}], one: 31/01/2024}`,
      });
      expect(await db.select('SELECT t, m, d, j[1], j[2], one FROM a')).toEqual([
        '{"a\\"b",007,NULL,"NULL"}|{{1,2},{3,4}}|{2024-02-01}|[1]|{"a": "b"}|2024-01-31',
      ]);
      await expect(db.load({ 'a.yml': '- {d: "{03/04/2024}", one: 2024-01-01}' })).rejects.toThrow(/^a.yml:1: /);
    });

    test('sequences of any kind move on, and a failed load leaves them', async () => {
      const db = await shop(`
        CREATE SEQUENCE shared; CREATE SEQUENCE down INCREMENT -1; CREATE SEQUENCE t_seq INCREMENT 50;
        CREATE TABLE t (id bigint PRIMARY KEY, a int DEFAULT nextval('shared'), b int DEFAULT nextval('down'))`);
      await db.load({ 't.csv': 'id,a,b\n3,1,-4' });
      await expect(db.load({ 't.csv': 'id,a,b\n90,90,-90', 'orders.csv': 'user_id\n1' })).rejects.toThrow(
        'foreign key',
      );
      expect(await db.select("SELECT nextval('t_seq'), nextval('shared'), nextval('down')")).toEqual(['53|2|-5']);
    });

    test("row-level security refuses no row, and the user's name and search path hold", async () => {
      const db = await shop(`
        CREATE SCHEMA app; ALTER ROLE CURRENT_USER SET search_path = app, public;
        CREATE TABLE app.users (who name DEFAULT current_user, n int);
        ALTER TABLE orders ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`);
      const files = { 'a.yml': '{users: [{n: 1}], public.users: [{id: 1, name: a}], orders: [{user_id: 1}]}' };
      await db.load(files);
      expect(await db.verify(files)).toBe('');
      expect(await db.select('SELECT who, (SELECT count(*) FROM orders) FROM users')).toEqual([
        `${db.database.user.username}|0`,
      ]);
    });

    test('partitions, views and deferred constraints', async () => {
      const db = await shop(`
        CREATE TABLE p (n int PRIMARY KEY, up int REFERENCES p) PARTITION BY RANGE (n);
        CREATE TABLE p1 PARTITION OF p FOR VALUES FROM (0) TO (10); CREATE TABLE p2 PARTITION OF p DEFAULT;
        ALTER TABLE p2 ADD FOREIGN KEY (n) REFERENCES users;
        CREATE TABLE d (n int UNIQUE DEFERRABLE INITIALLY DEFERRED); CREATE VIEW w AS SELECT n FROM d`);
      await db.load({ 'a.yml': '{p1: [{n: 1, up: 20}], p: [{n: 20}], users: [{id: 20, name: a}], w: [{n: 1}]}' });
      expect(readdirSync(await db.export('csv'))).toEqual(['d.csv', 'orders.csv', 'p.csv', 'users.csv']);
      expect(await db.verify({ 'a.yml': '{p: [{n: 1}, {n: 20}], w: [{n: 1}]}' })).toBe('');
      await expect(db.load({ 'p.csv': 'n\n1\n30' })).rejects.toThrow('p.csv:3: This row of p2 has n=30');
      await expect(db.load({ 'p1.csv': 'n,up\n2,3' })).rejects.toThrow('p1.csv:2: This row of p has up=3');
      await expect(db.load({ 'd.csv': 'n\n1\n1' })).rejects.toThrow(/deferred constraint fails: .*\(n\)=\(1\)/);
    });
  });
});
