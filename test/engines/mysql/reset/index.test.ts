import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { onResetting } from '../../../support/servers.ts';
import { seed } from '../../seeded.ts';

const ITEMS = `CREATE TABLE item (id int AUTO_INCREMENT PRIMARY KEY, name varchar(9));
  INSERT INTO item (name) VALUES ('a'), ('b');`;
const ADD = "INSERT INTO item (name) VALUES ('c')";

/** Until a table is a second old, every reset compares its rows, which would hide a write that goes unnoticed. */
async function settle(run) {
  await sleep(2200);
  await run('CALL dbrig_reset()');
}

onResetting('dbrig_reset()', ['mariadb', 'mysql'], ({ fresh }) => {
  test('sees the writes that fire no trigger', async () => {
    const { expectUndone, run } = await seed(
      fresh,
      `${ITEMS}
       CREATE TABLE child (id int PRIMARY KEY, FOREIGN KEY (id) REFERENCES item (id) ON DELETE CASCADE ON UPDATE CASCADE);
       CREATE TABLE grandchild (id int, FOREIGN KEY (id) REFERENCES child (id) ON DELETE SET NULL ON UPDATE CASCADE);
       CREATE TABLE part (n int) PARTITION BY HASH (n) PARTITIONS 2; CREATE TABLE swap (n int);
       CREATE TABLE plain (id int AUTO_INCREMENT PRIMARY KEY) ENGINE = MyISAM;
       CREATE TABLE heap (n int) ENGINE = MEMORY; CREATE TABLE price (n decimal(3, 1));
       CREATE TABLE unused (id int AUTO_INCREMENT PRIMARY KEY);
       INSERT INTO child VALUES (1); INSERT INTO grandchild VALUES (1); INSERT INTO part VALUES (1), (2);
       INSERT INTO swap VALUES (4); INSERT INTO plain VALUES (1); INSERT INTO heap VALUES (1); INSERT INTO price VALUES (1.5)`,
    );
    await settle(run);
    await expectUndone(
      'DELETE FROM item WHERE id = 1',
      'UPDATE item SET id = 9 WHERE id = 1',
      "REPLACE INTO item VALUES (1, 'z')",
      'INSERT INTO item (id) VALUES (1) ON DUPLICATE KEY UPDATE id = 0',
      'TRUNCATE grandchild',
      "PREPARE wipe FROM 'TRUNCATE grandchild'; EXECUTE wipe",
      'BEGIN; INSERT INTO unused VALUES (); ROLLBACK',
      'ALTER TABLE part TRUNCATE PARTITION p0',
      'ALTER TABLE part EXCHANGE PARTITION p0 WITH TABLE swap',
      'BEGIN; INSERT INTO plain VALUES (); UPDATE heap SET n = 2; ROLLBACK',
      'ALTER TABLE price MODIFY n decimal(3, 0); ALTER TABLE price MODIFY n decimal(3, 1)',
      'ALTER TABLE item AUTO_INCREMENT = 50',
    );
  });

  test('restores the written rows of a large table, and all of them when it must', async () => {
    const rows = Array.from({ length: 600 }, (_, n) => `(${n + 1}, ${n + 1}, ${n || 'NULL'} % 3 + 1, 1)`);
    const { expectUndone, run } = await seed(
      fresh,
      `${ITEMS}
       CREATE TABLE big (id bigint unsigned PRIMARY KEY, code int UNIQUE, parent bigint unsigned, row_key int,
         FOREIGN KEY (parent) REFERENCES big (id) ON DELETE SET NULL,
         FOREIGN KEY (row_key) REFERENCES item (id) ON UPDATE CASCADE);
       SET foreign_key_checks = 0; INSERT INTO big VALUES ${rows}, (18446744073709551615, 0, NULL, 2)`,
    );
    await settle(run);
    await expectUndone(
      'UPDATE big SET code = -1 WHERE id = 7; UPDATE big SET code = 7 WHERE id = 8',
      'UPDATE big SET id = 18446744073709551614 WHERE code = 0',
      'UPDATE big SET code = -1 WHERE code = 0',
      'REPLACE INTO big (id, code) VALUES (9, 10)',
      'INSERT INTO big (id) VALUES (700)',
      'DELETE FROM big WHERE id = 2',
      'UPDATE big SET code = -1 WHERE id = 7; UPDATE item SET id = 5 WHERE id = 1',
      'TRUNCATE big; INSERT INTO big (id) VALUES (700)',
    );
  });

  test('tells its own ALTER TABLE from one in the same second', async () => {
    const { run } = await seed(fresh, ITEMS);
    await settle(run);
    for (let round = 0; round < 3; round++) {
      await run(`${ADD}; CALL dbrig_reset(); ALTER TABLE item MODIFY name varchar(10)`);
      await expect(run('CALL dbrig_reset()')).rejects.toThrow('the schema changed (table item)');
      await run('ALTER TABLE item MODIFY name varchar(9); CALL dbrig_reset()');
    }
  });

  test('keeps awkward values and names exact', async () => {
    const table = "`it's a ``t``?`";
    const { expectUndone, clone, main, state, seeded, task } = await seed(
      fresh,
      `SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES';
       CREATE TABLE ${table} (
         id int AUTO_INCREMENT PRIMARY KEY, \`a\\b\` date, e enum('x'), s set('p', 'q'), f float, b bit(3), raw blob, doc json,
         latin varchar(5) CHARACTER SET latin1, spot point, hidden int INVISIBLE DEFAULT 1, virt int AS (f + 1) VIRTUAL,
         stamp timestamp(6) NULL DEFAULT CURRENT_TIMESTAMP(6) ON UPDATE CURRENT_TIMESTAMP(6)) COMMENT '😀?';
       INSERT INTO ${table} (id, \`a\\b\`, e, s, f, b, raw, doc, latin, spot) VALUES
         (0, '0000-00-00', 'invalid', 'q', 0.1, 5, x'00ff', '{"a": 1.0}', 'é', point(1, 2)),
         (1, '2021-02-31', 'x', '', NULL, NULL, '', NULL, '', NULL);
       CREATE TABLE prefixed (body text, PRIMARY KEY (body(5))); INSERT INTO prefixed VALUES ('long text')`,
    );
    await expectUndone(
      `DELETE FROM ${table}`,
      `UPDATE ${table} SET latin = 'É'`,
      "UPDATE prefixed SET body = 'long T'",
    );
    await clone(`${main}_1`);
    expect(await state(`${main}_1`)).toEqual(seeded);
    expect(task.warnings).toEqual([]);
  });

  test("leaves the caller's settings as they were, after a failure too", async () => {
    const { run, state, seeded } = await seed(fresh, ITEMS);
    await run(`SET autocommit = 0, time_zone = '+05:00', sql_mode = 'ANSI', sql_safe_updates = 1, sql_select_limit = 1,
      timestamp = 1234567890.5, max_join_size = 10, group_concat_max_len = 18446744073709551615`);
    const settings = () =>
      run(`SELECT @@autocommit, @@time_zone, @@sql_mode, @@sql_safe_updates, @@foreign_key_checks, @@lock_wait_timeout,
        @@innodb_lock_wait_timeout, @@sql_big_selects, @@group_concat_max_len, @dbrig_resetting, now(6)`);
    const before = await settings();
    await run(`${ADD}; DELETE FROM item WHERE id IN (1, 2); CALL dbrig_reset()`);
    expect(await state()).toEqual(seeded);
    expect(await settings()).toEqual(before);
    await run(`${ADD}; CREATE TEMPORARY TABLE item (n int)`);
    await expect(run('CALL dbrig_reset()')).rejects.toThrow(/item: a temporary table hides it/);
    expect(await settings()).toEqual(before);
  });

  test("does not stop the caller's clock", async () => {
    const { run } = await seed(fresh, ITEMS);
    await run(`${ADD}; CALL dbrig_reset()`);
    expect(await run('SELECT now(6)')).not.toEqual(await run('SELECT now(6)'));
  });

  test('triggers keep their order and their meaning', async () => {
    const { clone, expectUndone, main, open } = await seed(
      fresh,
      `${ITEMS}
       CREATE TRIGGER second BEFORE INSERT ON item FOR EACH ROW SET NEW.name = concat(NEW.name, ';2') -- for each row
       ;
       SET sql_mode = 'PIPES_AS_CONCAT';
       CREATE TRIGGER first BEFORE INSERT ON item FOR EACH ROW PRECEDES second
         body: BEGIN DECLARE n int DEFAULT 1; SET NEW.name = NEW.name || n; LEAVE body; END body;
       CREATE TRIGGER guard BEFORE DELETE ON item FOR EACH ROW SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'kept'`,
    );
    await expectUndone(ADD, "UPDATE item SET name = 'z'");
    await clone(`${main}_1`);
    for (const run of [await open(), await open(`${main}_1`)]) {
      await run(ADD);
      expect(await run('SELECT name FROM item WHERE id = 3')).toEqual([['c1;2']]);
      await expect(run('DELETE FROM item')).rejects.toThrow('kept');
    }
  });

  test('takes what mysqldump writes, and a prepared call', async () => {
    const { clone, expectUndone, main, open, task } = await seed(
      fresh,
      `${ITEMS} CREATE TABLE late (id int AUTO_INCREMENT PRIMARY KEY, body text, FULLTEXT (body)) AUTO_INCREMENT = 100;
       /*!50003 CREATE*/ /*!50017 DEFINER=CURRENT_USER*/ /*!50003 TRIGGER $main.mark BEFORE INSERT ON $main.item FOR EACH ROW
         BEGIN SET NEW.name = 'é'; INSERT INTO late (body) VALUES ('marked'); END */;
       /*!50001 CREATE ALGORITHM=UNDEFINED */ /*!50013 DEFINER=nobody@localhost SQL SECURITY DEFINER */
         /*!50001 VIEW orphan AS SELECT id FROM item */`,
    );
    await expectUndone(ADD);
    await clone(`${main}_1`);
    for (const run of [await open(), await open(`${main}_1`)]) {
      await run(`${ADD}; PREPARE again FROM 'CALL dbrig_reset()'; EXECUTE again; ${ADD}`);
      expect(
        await run("SELECT late.id, name FROM item, late WHERE item.id = 3 AND MATCH (body) AGAINST ('marked')"),
      ).toEqual([['100', 'é']]);
    }
    expect(task.warnings).toEqual([]);
  });

  test("a restore and a copy keep other accounts' grants", async () => {
    const { clone, database, main, open, restore } = await seed(
      fresh,
      `${ITEMS} CREATE FUNCTION unit () RETURNS int NO SQL RETURN 1; CREATE USER $main_app IDENTIFIED BY 'app';
       GRANT SELECT (name) ON item TO $main_app; GRANT EXECUTE ON FUNCTION unit TO $main_app`,
    );
    await restore();
    await clone(`${main}_1`);
    for (const name of [main, `${main}_1`]) {
      const app = await open(name, { ...database.user, username: `${main}_app`, password: 'app' });
      expect(await app("SELECT unit() FROM item WHERE name = 'a'")).toEqual([['1']]);
      await expect(app('SELECT id FROM item')).rejects.toThrow(/denied/);
    }
  });

  test('covers the databases in `schemas`, which copies share', async () => {
    const other = `other_${randomUUID().slice(0, 8)}`;
    const { clone, expectRefused, expectUndone, main, task } = await seed(
      fresh,
      `${ITEMS} CREATE TABLE ${other}.tag (item int, FOREIGN KEY (item) REFERENCES $main.item (id) ON DELETE CASCADE);
       INSERT INTO ${other}.tag VALUES (1)`,
      { schemas: [other], superuser: false },
    );
    await expectUndone('DELETE FROM item', `USE ${other}; DELETE FROM tag`);
    await expectRefused(`DROP TABLE ${other}.tag`);
    await clone(`${main}_1`);
    expect(task.warnings).toEqual([expect.stringContaining(`it shares ${other}`)]);
  });

  test('copies views in any order, leaves out broken ones, and keeps events', async () => {
    const { clone, main, open, run, task } = await seed(
      fresh,
      `${ITEMS} CREATE VIEW z AS SELECT * FROM item; CREATE VIEW a AS SELECT count(*) AS n FROM z;
       CREATE TABLE gone (n int); CREATE VIEW broken AS SELECT * FROM gone; DROP TABLE gone;
       CREATE EVENT tidy ON SCHEDULE EVERY 1 DAY DISABLE DO DELETE FROM $main.item;
       CREATE PROCEDURE wipe () BEGIN PREPARE s FROM 'DELETE FROM $main.item'; EXECUTE s; END`,
    );
    await clone(`${main}_1`);
    const copy = await open(`${main}_1`);
    await copy('CALL wipe()');
    expect([await run('SELECT n FROM a'), await copy('SELECT n FROM a')]).toEqual([[['2']], [['0']]]);
    expect((await copy('SHOW CREATE EVENT tidy')).join()).toContain(`DELETE FROM \`${main}_1\`.item`);
    expect(task.warnings).toEqual([expect.stringMatching(/broken view .*`broken`/)]);
    await copy('CALL dbrig_reset()');
    expect(await copy('SELECT n FROM a')).toEqual([['2']]);
  });
});

onResetting("dbrig_reset() and MariaDB's own tables", ['mariadb'], ({ fresh }) => {
  test('restores sequences, in copies too', async () => {
    const { clone, main, open } = await seed(
      fresh,
      `CREATE SEQUENCE s; CREATE SEQUENCE unused; CREATE SEQUENCE spent MAXVALUE 2; DO nextval(spent), nextval(spent);
       CREATE TABLE t (id int DEFAULT nextval(s)); INSERT INTO t VALUES ()`,
    );
    await clone(`${main}_1`);
    for (const run of [await open(), await open(`${main}_1`)]) {
      for (let round = 0; round < 2; round++) {
        await run('INSERT INTO t VALUES ()');
        expect(await run('SELECT max(id), nextval(unused) FROM t')).toEqual([['2', '1']]);
        await expect(run('SELECT nextval(spent)')).rejects.toThrow(/has run out/);
        await run('CALL dbrig_reset()');
      }
    }
  });

  test('refuses once a system-versioned table has changed', async () => {
    const { expectRefused, expectUndone } = await seed(
      fresh,
      `${ITEMS} CREATE TABLE past (n int) WITH SYSTEM VERSIONING; INSERT INTO past VALUES (1)`,
    );
    await expectUndone(ADD);
    await expectRefused('UPDATE past SET n = 2; UPDATE past SET n = 1', /system-versioned.*`dbrig reset`/);
    await expectRefused('DELETE FROM past', /system-versioned.*`dbrig reset`/);
  });
});
