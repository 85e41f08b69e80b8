// Awkward things that PostgreSQL's manual allows, in the form of mysql-features.ts.

const FROM_12 = /^postgres(1\d)?$/;

const column = (type, values, rows = 0) => ({
  make: `CREATE TABLE $ (id serial PRIMARY KEY, v ${type} DEFAULT ${values[0]});
    INSERT INTO $ (v) VALUES ${values.map((value) => `(${value})`)}; INSERT INTO $ (id) SELECT -generate_series(1, ${rows})`,
  use: ['INSERT INTO $ DEFAULT VALUES'],
  write: [
    'DELETE FROM $',
    `UPDATE $ SET v = ${values[1]} WHERE id = 1`,
    'INSERT INTO $ DEFAULT VALUES',
    'TRUNCATE $ RESTART IDENTITY',
  ],
});

const large = (type, key) => ({
  make: `CREATE TABLE $ (k ${type}, part int, code int UNIQUE, PRIMARY KEY (k, part));
    INSERT INTO $ SELECT ${key}, n % 2, n FROM generate_series(1, 2500) n;
    CREATE TABLE $_c (k ${type}, part int, FOREIGN KEY (k, part) REFERENCES $ ON DELETE CASCADE ON UPDATE CASCADE);
    INSERT INTO $_c SELECT k, part FROM $ WHERE code < 9`,
  use: [],
  write: [
    'UPDATE $ SET code = -1 WHERE code = 7; UPDATE $ SET code = 7 WHERE code = 8',
    `UPDATE $ SET k = (SELECT ${key} FROM (VALUES (9999)) v (n)) WHERE code = 3`,
    'DELETE FROM $ WHERE code IN (1, 2000)',
    'UPDATE $ SET code = code + 10000',
    `INSERT INTO $ SELECT ${key}, 1, -n FROM (VALUES (5), (7000)) v (n) ON CONFLICT (k, part) DO UPDATE SET code = -5`,
    'BEGIN; DELETE FROM $ WHERE code = 20; SAVEPOINT s; DELETE FROM $; ROLLBACK TO s; COMMIT',
    'ALTER TABLE $ RENAME k TO other; DELETE FROM $ WHERE code = 30; ALTER TABLE $ RENAME other TO k',
    'TRUNCATE $ CASCADE',
  ],
});

export const POSTGRES_FEATURES = [
  ...[0, 2000].flatMap((rows) => [
    column('numeric', ['1.0', '1.00', "'NaN'"], rows),
    column('float8', ["'-0'", '0', "'Infinity'"], rows),
    column('json', [`'{"a":  1}'`, `'{"a": 1}'`], rows),
    column('interval', ["'1 day'", "'24 hours'"], rows),
    column('int[]', ["'[2:3]={1,2}'", "'{1,2}'"], rows),
  ]),
  column('bit varying', ["B'0'", "B'00'"]),
  column('bytea', ["'\\x00'", "decode(repeat('ff01', 90000), 'hex')"]),
  column('timestamptz', ["'infinity'", "'4000-01-01 BC'"]),
  column('point', ["'(1,2)'", "'(1,2.0000001)'"]),
  column('tstzrange', ["'empty'", "'[2020-01-01,)'"]),
  column('money', ['1', '-0.01']),
  column('text', ["'🎉'", "E'a\\r\\n'"]),
  large('bigint', 'n'),
  large('text', "'é, \"' || n"),
  large('uuid', 'md5(n::text)::uuid'),
  large('numeric', 'n * 1.50'),
  {
    make: `CREATE TABLE $ (price int); INSERT INTO $ VALUES (0), (15); ALTER TABLE $ ADD CONSTRAINT priced CHECK (price > 0) NOT VALID`,
    use: ['INSERT INTO $ VALUES (0)'],
    write: ['DELETE FROM $', 'INSERT INTO $ VALUES (3)'],
  },
  {
    make: `CREATE FUNCTION $_ok(int) RETURNS boolean LANGUAGE sql IMMUTABLE AS 'SELECT true';
      CREATE DOMAIN $_d AS int CHECK ($_ok(VALUE)); CREATE TABLE $ (n int CHECK ($_ok(n)), d $_d); INSERT INTO $ VALUES (1, 1);
      CREATE OR REPLACE FUNCTION $_ok(int) RETURNS boolean LANGUAGE sql IMMUTABLE AS 'SELECT false'`,
    use: ['INSERT INTO $ VALUES (1, NULL)'],
    write: ['DELETE FROM $'],
  },
  {
    on: FROM_12,
    make: `CREATE FUNCTION $_f(n int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT n * 11';
      CREATE TABLE $ (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, n int, gross int GENERATED ALWAYS AS ($_f(n)) STORED,
        twice int GENERATED ALWAYS AS (n * 2) STORED);
      INSERT INTO $ (n) VALUES (10); CREATE OR REPLACE FUNCTION $_f(n int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT n * 12'`,
    use: ['INSERT INTO $ (n) VALUES (1)', 'UPDATE $ SET gross = 1'],
    write: ['DELETE FROM $', 'UPDATE $ SET n = 5'],
  },
  {
    on: /postgres18/,
    make: `CREATE TABLE $ (n int, v int GENERATED ALWAYS AS (n + 1) VIRTUAL); INSERT INTO $ VALUES (NULL), (1);
      ALTER TABLE $ ADD CONSTRAINT filled NOT NULL n NOT VALID`,
    use: ['INSERT INTO $ VALUES (NULL)'],
    write: ['DELETE FROM $'],
  },
  {
    on: FROM_12,
    make: 'CREATE TABLE $ (a int, b int); INSERT INTO $ VALUES (1, 1); CREATE PUBLICATION $ FOR TABLE $',
    use: ['DELETE FROM $'],
    write: ['INSERT INTO $ VALUES (1, 2)'],
  },
  {
    on: FROM_12,
    make: `CREATE TABLE $ (day date, id int, n int, PRIMARY KEY (day, id)) PARTITION BY RANGE (day);
      CREATE TABLE $_a PARTITION OF $ FOR VALUES FROM (MINVALUE) TO ('2020-01-01'); CREATE TABLE $_b PARTITION OF $ DEFAULT;
      INSERT INTO $ SELECT date '2016-01-01' + n, n, n FROM generate_series(1, 3000) n`,
    use: ["INSERT INTO $_a VALUES ('2030-01-01', 0, 0)"],
    write: [
      "UPDATE $ SET day = '2030-01-01' WHERE id = 4",
      'DELETE FROM $_b WHERE id = 2999',
      "INSERT INTO $ VALUES ('2001-01-01', 1, 1)",
    ],
  },
  {
    make: `CREATE TABLE $ (id int PRIMARY KEY, n int); CREATE TABLE $_heir (more text) INHERITS ($);
      INSERT INTO $ SELECT n, n FROM generate_series(1, 3000) n; INSERT INTO $_heir VALUES (1, 1, 'a'), (1, 1, 'a'), (0, 0, 'b')`,
    use: [],
    write: ['UPDATE $ SET n = -1 WHERE n < 2', 'DELETE FROM $ WHERE id = 0'],
  },
  {
    make: `CREATE TABLE $ (n int); CREATE TABLE $_log (n int); INSERT INTO $ VALUES (1); CREATE MATERIALIZED VIEW $_m AS TABLE $;
      INSERT INTO $ VALUES (2); CREATE RULE noted AS ON DELETE TO $ DO ALSO INSERT INTO $_log VALUES (OLD.n);
      ALTER TABLE $ ENABLE ALWAYS RULE noted, ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
    use: ['DELETE FROM $ WHERE n = 1'],
    write: ['DELETE FROM $', 'REFRESH MATERIALIZED VIEW $_m'],
  },
  {
    make: `CREATE UNLOGGED TABLE $ (during int4range, EXCLUDE USING gist (during WITH &&) DEFERRABLE); INSERT INTO $ VALUES ('[1,5)');
      CREATE SEQUENCE $_s INCREMENT -3 MINVALUE -7 CYCLE; SELECT nextval('$_s')`,
    use: ["INSERT INTO $ VALUES ('[2,3)')", "SELECT nextval('$_s')"],
    write: ["UPDATE $ SET during = '[3,9)'", "SELECT nextval('$_s')"],
  },
];
