// Awkward things that the manuals of MySQL and MariaDB allow. `$` stands for the feature's own name.
// `use` shows behaviour, and `write` changes rows. `on` limits a feature to some servers.

const MODERN = /^(mariadb|mysql(80|9)?)$/;
const ROWS = Array.from({ length: 400 }, (_, n) => `(${n + 1}, ${n % 7})`);

/** A column with this default, two seeded values, and a row of defaults. */
const column = (type, fallback, values, on = undefined) => ({
  on,
  make: `CREATE TABLE $ (id int AUTO_INCREMENT PRIMARY KEY, v ${type} ${fallback && `DEFAULT ${fallback}`}, other bit(1));
    INSERT INTO $ (v, other) VALUES ${values.map((value, at) => `(${value}, ${at % 2})`)}`,
  use: [
    'INSERT INTO $ () VALUES ()',
    `SELECT id, HEX(v), ${/float|double/.test(type) ? 'v + 0e0' : 'LENGTH(v)'}, other + 0 FROM $`,
  ],
  write: ['DELETE FROM $', `UPDATE $ SET v = ${values[1]} WHERE id = 1`, 'INSERT INTO $ () VALUES ()', 'TRUNCATE $'],
});

export const MYSQL_FEATURES = [
  column('bit(1)', "b'0'", ['0', '1']),
  column('bit(3)', "b'101'", ['5', '2']),
  column('bit(64)', '1', ['18446744073709551615', '0']),
  column('tinyint(1)', '-128', ['0', '127']),
  column('bigint unsigned zerofill', '7', ['18446744073709551615', '0']),
  column('decimal(65, 30)', '0.000000000000000000000000000001', ['-1.5', '1.50001']),
  column('float', '1048577', ['1.0000001', '1.0000002']),
  column('float NOT NULL', '-0.33333334', ['1e38', '0']),
  column('double', '0.30000000000000004', ['1e308', '5e-324']),
  column('float(7, 3)', '1234.567', ['1.001', '1.002']),
  column('date', "'0000-00-00'", ["'2021-02-31'", "'0000-00-00'"]),
  column('datetime(6)', "'1000-01-01 00:00:00.000001'", ["'9999-12-31 23:59:59.999999'", 'NULL']),
  column('timestamp(3) NULL', "'2024-10-27 02:30:00.5'", ["'1971-01-01'", "'2038-01-01'"]),
  column('time(2)', "'-838:59:59'", ["'100:00:00.01'", "'-0:00:00.01'"]),
  column('year', '2155', ['0', '1901']),
  column('char(3)', "'a '", ["'a'", "'A'"]),
  column('varchar(8) CHARACTER SET utf8mb4', "'🎉'", ["'😀'", "'😁'"]),
  column('varchar(8) CHARACTER SET latin1', "'é€'", ["'e '", "'e'"]),
  column('varchar(8) CHARACTER SET utf16', "'\\\\\\n''?'", ["'ß'", "'ss'"]),
  column('binary(4)', '0xFFFFFE00', ['0x00', '0x20']),
  column('varbinary(9)', '0x80275C00', ["''", '0x00']),
  column('mediumblob', '', ['REPEAT(0xFF00, 40000)', "''"]),
  column('text CHARACTER SET sjis', '', ["'表'", "'ソ'"]),
  column("enum('🎉', 'b', '') CHARACTER SET utf8mb4 COLLATE utf8mb4_bin", "'🎉'", ["'invalid'", "''"]),
  column("set('a', '😀', 'c') CHARACTER SET utf8mb4 COLLATE utf8mb4_bin", "'a,😀'", ['7', '0']),
  column('json', '', [`'{"a": 1.0, "b": "😀"}'`, `'{"a": 1}'`]),
  column('geometry', '', ['POINT(1, 2)', 'POINT(1, 2.0000001)']),
  column('varchar(20) CHARACTER SET utf8mb4', "(CONCAT('😀', 'x'))", ["'a'", "'b'"], MODERN),
  column(
    'uuid',
    "'123e4567-e89b-12d3-a456-426614174000'",
    ["'00000000-0000-0000-0000-000000000001'", 'NULL'],
    /mariadb/,
  ),
  column('inet6', "'::1'", ["'::ffff:1.2.3.4'", "'::2'"], /mariadb/),
  {
    make: `CREATE TABLE $ (n int, s varchar(9) CHARACTER SET utf8mb4, g varchar(20) CHARACTER SET utf8mb4 AS (CONCAT(s, '🎉')) STORED,
      h int AS (n * 2) VIRTUAL, KEY (h)); INSERT INTO $ (n, s) VALUES (1, 'a'), (1, 'a')`,
    use: ["INSERT INTO $ (n, s) VALUES (2, 'b')", 'SELECT HEX(g), h FROM $'],
    write: ['DELETE FROM $ LIMIT 1', 'UPDATE $ SET n = 3'],
  },
  {
    on: MODERN,
    make: `CREATE TABLE $_p (id int PRIMARY KEY); INSERT INTO $_p VALUES (1);
      CREATE TABLE $ (p int, f float DEFAULT 1048577, CONSTRAINT $_positive CHECK (f > 0), CONSTRAINT $_key FOREIGN KEY (p) REFERENCES $_p (id));
      INSERT INTO $ VALUES (1, 1)`,
    use: ['INSERT INTO $ VALUES (1, 0)', 'INSERT INTO $ VALUES (2, 1)', 'DELETE FROM $_p'],
    write: ['DELETE FROM $'],
  },
  {
    on: /mariadb/,
    make: 'CREATE TABLE $ (n int CHECK (n > 0)); SET check_constraint_checks = 0; INSERT INTO $ VALUES (0); SET check_constraint_checks = 1',
    use: ['INSERT INTO $ VALUES (0)'],
    write: ['DELETE FROM $'],
  },
  {
    make: `SET innodb_ft_enable_stopword = OFF; CREATE TABLE $ (id int PRIMARY KEY, name varchar(80), FULLTEXT (name));
      INSERT INTO $ VALUES (1, 'Will Example'), (2, 'Sam Sample'); SET innodb_ft_enable_stopword = ON`,
    use: ["SELECT id FROM $ WHERE MATCH (name) AGAINST ('will' IN BOOLEAN MODE)"],
    write: ['DELETE FROM $', "UPDATE $ SET name = 'will'"],
  },
  {
    make: `SET innodb_strict_mode = OFF;
      CREATE TABLE $ (id int PRIMARY KEY, ${Array.from({ length: 40 }, (_, n) => `q${n} varchar(60)`)}) CHARACTER SET utf8mb4;
      INSERT INTO $ (id) VALUES (1); SET innodb_strict_mode = ON`,
    use: [],
    write: ["UPDATE $ SET q1 = 'no'"],
  },
  {
    make: `CREATE TABLE $ (id int AUTO_INCREMENT PRIMARY KEY, n int); INSERT INTO $ VALUES ${ROWS};
      CREATE TABLE $_c (p int, FOREIGN KEY (p) REFERENCES $ (id) ON DELETE CASCADE ON UPDATE CASCADE); INSERT INTO $_c VALUES (1), (2)`,
    use: ['INSERT INTO $ (n) VALUES (0)', 'SELECT MAX(id) FROM $'],
    write: [
      'INSERT INTO $ (n) VALUES (1), (2)',
      'UPDATE $ SET id = 900 WHERE id = 1',
      'UPDATE $ SET id = 901 WHERE id = 9',
      'DELETE FROM $ WHERE id = 2; INSERT INTO $ VALUES (2, 1)',
      'INSERT INTO $ (n) VALUES (1); UPDATE $ SET n = 9 WHERE id = 5',
      'LOCK TABLES $ WRITE; UPDATE $ SET n = 8 WHERE id = 6; UNLOCK TABLES',
    ],
  },
  {
    make: 'CREATE TABLE $ (n int); CREATE TABLE $_twin (n int); INSERT INTO $ VALUES (1); INSERT INTO $_twin VALUES (2)',
    use: [],
    write: ['RENAME TABLE $ TO $_third, $_twin TO $, $_third TO $_twin', 'TRUNCATE $; INSERT INTO $ VALUES (3)'],
  },
  {
    make: `CREATE TABLE $ (n int, s char(1)) PARTITION BY RANGE (n) (PARTITION a VALUES LESS THAN (5), PARTITION b VALUES LESS THAN MAXVALUE);
      CREATE TABLE $_m (id int AUTO_INCREMENT PRIMARY KEY, b bit(2)) ENGINE = MyISAM AUTO_INCREMENT = 50;
      INSERT INTO $ VALUES (1, 'a'), (9, 'b'); INSERT INTO $_m (b) VALUES (2)`,
    use: ['SELECT n FROM $ PARTITION (b)', 'INSERT INTO $_m () VALUES ()'],
    write: ['ALTER TABLE $ TRUNCATE PARTITION a', 'DELETE FROM $_m'],
  },
  {
    make: `SET sql_mode = 'ANSI_QUOTES,PIPES_AS_CONCAT,NO_BACKSLASH_ESCAPES'; SET NAMES latin1;
      CREATE FUNCTION "$" (x varchar(9)) RETURNS varchar(40) CHARACTER SET utf8mb4 DETERMINISTIC RETURN x || 'é\\' || CHARSET('a') || COLLATION(x);
      SET NAMES utf8mb4, sql_mode = ''`,
    use: ["SELECT HEX($('a'))"],
    write: [],
  },
  {
    make: `ALTER DATABASE COLLATE latin1_german2_ci; CREATE PROCEDURE $ (x varchar(9)) SELECT COLLATION(x), HEX('🎉'), 0xFF + 0;
      ALTER DATABASE COLLATE utf8mb4_unicode_ci`,
    use: ["CALL $('a')", 'SELECT @@collation_database'],
    write: [],
  },
  {
    make: `SET collation_connection = utf8mb4_bin; CREATE VIEW $_z AS SELECT '🎉' AS a, 'a' = 'A' AS b, 1.0000001e0 AS c;
      CREATE SQL SECURITY INVOKER VIEW $ AS SELECT * FROM $_z; SET NAMES utf8mb4`,
    use: ['SELECT HEX(a), b, c FROM $'],
    write: [],
  },
  {
    make: `CREATE TABLE $ (s varchar(20) CHARACTER SET utf8mb4); INSERT INTO $ VALUES ('seeded');
      CREATE TRIGGER $_b BEFORE INSERT ON $ FOR EACH ROW SET NEW.s = CONCAT(NEW.s, '🎉');
      CREATE TRIGGER $_a BEFORE INSERT ON $ FOR EACH ROW PRECEDES $_b SET NEW.s = CONCAT(NEW.s, 1 / 3);
      SET time_zone = '+09:00';
      CREATE EVENT $ ON SCHEDULE EVERY 1 DAY STARTS '2037-01-01' DISABLE COMMENT 'é' DO INSERT INTO $ VALUES ('😀'); SET time_zone = '+02:00'`,
    use: [
      "INSERT INTO $ VALUES ('x')",
      "SELECT starts, time_zone, status FROM information_schema.events WHERE event_name = '$' AND event_schema = DATABASE()",
    ],
    write: ['DELETE FROM $'],
  },
];
