import { expect, test } from 'vitest';
import { onEngines } from '../../../support/servers.ts';
import { seed } from '../../seeded.ts';

const ITEMS = "CREATE TABLE item (id serial PRIMARY KEY, name text); INSERT INTO item (name) VALUES ('a'), ('b');";
const ADD = "INSERT INTO item (name) VALUES ('c')";

onEngines('dbrig_reset()', ['postgres'], ({ fresh }) => {
  test('restores partitions, children and other schemas, whatever the search_path', async () => {
    const { expectUndone } = await seed(
      fresh,
      `CREATE SCHEMA "Odd ""one""";
       CREATE TABLE "Odd ""one"""."it's $$" ("select" int GENERATED ALWAYS AS IDENTITY, dropped int, "a\\b" text);
       ALTER TABLE "Odd ""one"""."it's $$" DROP dropped;
       INSERT INTO "Odd ""one"""."it's $$" DEFAULT VALUES;
       CREATE TABLE part (n int) PARTITION BY LIST (n);
       CREATE TABLE part_1 PARTITION OF part FOR VALUES IN (1);
       CREATE TABLE rest PARTITION OF part DEFAULT PARTITION BY RANGE (n);
       CREATE TABLE rest_1 PARTITION OF rest DEFAULT;
       CREATE TABLE parent (n int); CREATE TABLE child (m int) INHERITS (parent);
       CREATE UNLOGGED TABLE bare ();
       INSERT INTO part VALUES (1), (2); INSERT INTO parent VALUES (1); INSERT INTO child VALUES (2, 2);
       INSERT INTO bare DEFAULT VALUES`,
      { superuser: false },
    );
    await expectUndone(
      'UPDATE part SET n = 3 - n + 1',
      'DELETE FROM rest_1',
      'TRUNCATE part',
      'UPDATE parent SET n = 5',
      'DELETE FROM bare',
      `SET search_path = ''; INSERT INTO "Odd ""one"""."it's $$" DEFAULT VALUES`,
    );
  });

  test('compares the rows of large tables exactly, and leaves untouched ones alone', async () => {
    const { expectUndone, run } = await seed(
      fresh,
      `${ITEMS}
       CREATE TABLE big (id int PRIMARY KEY, code int UNIQUE, amount numeric, doc json, spot point, body text);
       INSERT INTO big SELECT n, n, 1.0, '{"a": 1}', '(1,1)', CASE n WHEN 9 THEN repeat(md5('x'), 9999) END
       FROM generate_series(1, 2000) n`,
    );
    const versions = () => run('SELECT xmin FROM item UNION ALL SELECT xmin FROM big WHERE id IN (9, 500)');
    const before = await versions();
    await expectUndone(
      'UPDATE big SET amount = 1.00 WHERE id = 1',
      `UPDATE big SET doc = '{"a":1}', spot = NULL WHERE id = 2`,
      'UPDATE big SET code = 0 WHERE id = 1; UPDATE big SET code = 1 WHERE id = 2; DELETE FROM big WHERE id = 3',
      'INSERT INTO big (id) VALUES (0)',
    );
    expect(await versions()).toEqual(before);
  });

  test('restores materialized views as they were seeded, stale or unpopulated', async () => {
    const { expectUndone, run } = await seed(
      fresh,
      `${ITEMS}
       CREATE MATERIALIZED VIEW stale AS SELECT * FROM item; CREATE UNIQUE INDEX ON stale (id);
       CREATE MATERIALIZED VIEW early AS SELECT * FROM item WHERE id > 2;
       CREATE MATERIALIZED VIEW unfilled AS SELECT * FROM item WITH NO DATA; ${ADD}`,
      { superuser: false },
    );
    await expectUndone(
      'REFRESH MATERIALIZED VIEW stale',
      'REFRESH MATERIALIZED VIEW CONCURRENTLY stale',
      'REFRESH MATERIALIZED VIEW stale WITH NO DATA',
      'REFRESH MATERIALIZED VIEW early; REFRESH MATERIALIZED VIEW unfilled',
    );
    await run('SET enable_seqscan = off');
    expect(await run('SELECT name FROM stale WHERE id = 2')).toEqual([['b']]);
    await expect(run('DELETE FROM stale')).rejects.toThrow(/cannot change materialized view/);
  });

  test('keeps ALWAYS triggers and rules quiet, and sees writes that evade triggers', async () => {
    const { expectUndone, run } = await seed(
      fresh,
      `${ITEMS} CREATE TABLE log (n serial);
       CREATE FUNCTION mark() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.name := 'marked'; RETURN NEW; END $$;
       CREATE TRIGGER always BEFORE INSERT ON item FOR EACH ROW EXECUTE FUNCTION mark();
       CREATE TRIGGER replica BEFORE INSERT ON item FOR EACH ROW EXECUTE FUNCTION mark();
       CREATE RULE logged AS ON DELETE TO item DO ALSO INSERT INTO log DEFAULT VALUES;
       ALTER TABLE item ENABLE ALWAYS TRIGGER always, ENABLE REPLICA TRIGGER replica, ENABLE ALWAYS RULE logged;
       CREATE TABLE part (name text) PARTITION BY LIST (name); CREATE TABLE part_1 PARTITION OF part DEFAULT;
       INSERT INTO part VALUES ('a');
       CREATE TRIGGER always BEFORE INSERT ON part FOR EACH ROW EXECUTE FUNCTION mark();
       ALTER TABLE part ENABLE ALWAYS TRIGGER always`,
    );
    await expectUndone(
      'DELETE FROM item; DELETE FROM part',
      'SET session_replication_role = replica; INSERT INTO log DEFAULT VALUES; RESET session_replication_role',
      'ALTER TABLE log DISABLE TRIGGER ALL; INSERT INTO log VALUES (5); ALTER TABLE log ENABLE TRIGGER ALL',
      'SET session_replication_role = replica; INSERT INTO log VALUES (6); RESET session_replication_role',
    );
    expect(await run(`${ADD} RETURNING name`)).toEqual([['marked']]);
    expect(await run('SHOW session_replication_role')).toEqual([['origin']]);
  });

  test('sees past forced row-level security', async () => {
    const { expectUndone, run } = await seed(
      fresh,
      `${ITEMS} ALTER TABLE item ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
       CREATE POLICY own ON item USING (name = 'a') WITH CHECK (true)`,
      { superuser: false },
    );
    await expectUndone(ADD, 'TRUNCATE item');
    expect(await run('SELECT name FROM item')).toEqual([['a']]);
  });

  test('works for a role that owns nothing', async () => {
    const { expectUndone, main } = await seed(fresh, `${ITEMS} CREATE ROLE $main_app; GRANT DELETE ON item TO PUBLIC`);
    await expectUndone(`SET ROLE ${main}_app; DELETE FROM item`);
  });

  test("restores sequences, other sessions' cached values included", async () => {
    const { expectUndone, open, run } = await seed(
      fresh,
      "CREATE SEQUENCE unused START 5; CREATE SEQUENCE cached CACHE 20; SELECT setval('cached', 100)",
    );
    await expectUndone(
      "SELECT nextval('unused')",
      "SELECT setval('unused', 9, false)",
      'ALTER SEQUENCE cached RESTART',
    );
    const other = await open();
    await other("SELECT nextval('cached')");
    await run('CALL dbrig_reset()');
    expect(await other("SELECT nextval('cached')")).toEqual([['101']]);
  });

  test('restores large objects', async () => {
    const { run } = await seed(fresh, `${ITEMS} SELECT lo_from_bytea(7, 'seven'), lo_from_bytea(8, 'eight')`, {
      superuser: false,
    });
    await run("SELECT lo_put(7, 0, 'S'), lo_unlink(8), lo_create(9)");
    await run('CALL dbrig_reset()');
    expect(await run("SELECT oid, encode(lo_get(oid), 'escape') FROM pg_largeobject_metadata ORDER BY 1")).toEqual([
      ['7', 'seven'],
      ['8', 'eight'],
    ]);
  });

  test('rolls back with its transaction, and refuses a snapshot that hides writes', async () => {
    const { open, run, state, seeded } = await seed(fresh, ITEMS);
    await run(ADD);
    const written = await state();
    await run('BEGIN; CALL dbrig_reset(); ROLLBACK');
    expect(await state()).toEqual(written);
    await run('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
    await (await open())(ADD);
    await expect(run('CALL dbrig_reset()')).rejects.toThrow(/cannot see writes that committed after/);
    await run('ROLLBACK');
    await run('BEGIN ISOLATION LEVEL SERIALIZABLE; CALL dbrig_reset(); COMMIT');
    expect(await state()).toEqual(seeded);
  });

  test('works with deferred checks pending, and after very many writes', async () => {
    const { expectUndone, run, state, seeded } = await seed(
      fresh,
      `${ITEMS} CREATE TABLE tag (item int REFERENCES item DEFERRABLE INITIALLY DEFERRED); INSERT INTO tag VALUES (1)`,
    );
    await run('BEGIN; INSERT INTO tag VALUES (99); DELETE FROM item; CALL dbrig_reset(); COMMIT');
    expect(await state()).toEqual(seeded);
    await expectUndone(`DO $$ BEGIN FOR n IN 1..3000 LOOP ${ADD}; END LOOP; END $$`, ADD);
  });

  test('refuses after changes to types, grants, policies and its own tracking', async () => {
    const { expectRefused } = await seed(fresh, `${ITEMS} CREATE TYPE mood AS ENUM ('calm')`);
    await expectRefused("ALTER TYPE mood ADD VALUE 'cross'");
    await expectRefused('GRANT SELECT ON item TO PUBLIC');
    await expectRefused('CREATE POLICY none ON item USING (false)');
    await expectRefused('ALTER SEQUENCE item_id_seq INCREMENT 2');
    await expectRefused('DROP TRIGGER dbrig_track ON item');
    await expectRefused('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    await expectRefused('ALTER EVENT TRIGGER dbrig_track_ddl DISABLE', /event triggers.*`dbrig reset`/);
    await expectRefused('DROP SCHEMA dbrig CASCADE', /`dbrig reset`/);
  });

  test('a clean-up of every schema cannot empty the seeded rows', async () => {
    const { run } = await seed(fresh, ITEMS);
    const [[tables]] = await run(
      "SELECT string_agg('dbrig.' || tablename, ',') FROM pg_tables WHERE schemaname = 'dbrig'",
    );
    await expect(run(`TRUNCATE ${tables}`)).rejects.toThrow(/holds the seeded state/);
  });

  test("copies and restores keep the database's owner, grants and settings", async () => {
    const { clone, main, open, restore } = await seed(
      fresh,
      `${ITEMS} ALTER DATABASE $main SET search_path = "a b", public; REVOKE TEMPORARY ON DATABASE $main FROM PUBLIC`,
      { superuser: false },
    );
    const properties = async (name) =>
      (await open(name))(
        `SELECT datdba, datacl, current_setting('search_path') FROM pg_database WHERE datname = '${name}'`,
      );
    const before = await properties(main);
    await clone(`${main}_1`);
    await restore();
    expect(before[0][2]).toBe('"a b", public');
    expect([await properties(main), await properties(`${main}_1`)]).toEqual([before, before]);
  });
});
