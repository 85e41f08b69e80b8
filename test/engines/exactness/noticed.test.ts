import { expect, test } from 'vitest';
import { onResetting } from '../../support/servers.ts';
import { seed } from '../seeded.ts';

const MYSQL = `CREATE TABLE t (id int PRIMARY KEY, s varchar(9) CHARACTER SET utf8mb4 DEFAULT '🎉', f float DEFAULT 1048577, KEY k (s));
  CREATE TABLE p (n int) PARTITION BY HASH (n) PARTITIONS 2; CREATE VIEW v AS SELECT id FROM t;
  CREATE PROCEDURE r (n int) DO n; CREATE EVENT e ON SCHEDULE EVERY 1 DAY STARTS '2037-01-01' DISABLE DO DO 1`;

const CHANGES = {
  postgres: [
    `CREATE ROLE $main_other SUPERUSER; CREATE TABLE t (id serial PRIMARY KEY, s text); CREATE PUBLICATION feed;
     CREATE FOREIGN DATA WRAPPER w; CREATE AGGREGATE total (int) (sfunc = int4pl, stype = int)`,
    "COMMENT ON COLUMN t.s IS 'new'",
    'ALTER TABLE t SET (toast.autovacuum_enabled = false)',
    'ALTER TABLE t ALTER s SET STORAGE plain',
    'ALTER SEQUENCE t_id_seq OWNED BY NONE',
    "ALTER FOREIGN DATA WRAPPER w OPTIONS (a 'b')",
    "CREATE OR REPLACE AGGREGATE total (int) (sfunc = int4pl, stype = int, initcond = '1')",
    "ALTER PUBLICATION feed SET (publish = 'insert')",
    "ALTER DATABASE $main SET work_mem = '9MB'",
    'ALTER DATABASE $main CONNECTION LIMIT 50',
    'REASSIGN OWNED BY CURRENT_USER TO $main_other',
  ],
  mariadb: [MYSQL, 'ALTER TABLE t ALTER INDEX k IGNORED', "ALTER DATABASE COMMENT 'new'"],
  mysql: [MYSQL, 'ALTER TABLE t ALTER INDEX k INVISIBLE'],
};
const OF_BOTH = [
  "ALTER TABLE t ALTER s SET DEFAULT '😀', ALTER f SET DEFAULT 1048577",
  'ALTER TABLE t ALTER f SET DEFAULT 1048578',
  'ALTER TABLE p STATS_PERSISTENT = 0',
  'ALTER TABLE p ROW_FORMAT = COMPACT',
  'ALTER TABLE t DROP KEY k, ADD KEY k (s DESC)',
  'ALTER TABLE p PARTITION BY LINEAR HASH (n) PARTITIONS 2',
  'ALTER DEFINER = root VIEW v AS SELECT id FROM t',
  "ALTER PROCEDURE r COMMENT 'new'",
  'DROP PROCEDURE r; CREATE PROCEDURE r (n bigint) DO n',
  'ALTER EVENT e ENABLE',
];

onResetting('dbrig_reset()', Object.keys(CHANGES), ({ engine, fresh }) => {
  test('notices whatever ALTER can change', async () => {
    const [sql, ...changes] = CHANGES[engine];
    const { expectRefused, main, task } = await seed(fresh, sql);
    for (const change of [...changes, ...(engine === 'postgres' ? [] : OF_BOTH)])
      await expectRefused(change.replaceAll('$main', main));
    expect(task.warnings).toEqual([]);
  });

  test.runIf(engine !== 'postgres')("is right after the server's counts were cleared", async () => {
    const { expectUndone } = await seed(fresh, 'CREATE TABLE t (n int)');
    const clear =
      engine === 'mysql' ? 'TRUNCATE performance_schema.table_io_waits_summary_by_table' : 'FLUSH TABLE_STATISTICS';
    await expectUndone(...Array(3).fill(`INSERT INTO t VALUES (1); ${clear}`));
  });
});
