-- Writers only ever append to dbrig.changes, and it has no key. So they cannot wait for each other there, and since they
-- never read it, it gives serializable transactions nothing to conflict on. It is unlogged, so that no publication or
-- slot shows it. A crash empties it, and the row of dbrig.intact with it.
--   locators  values of the relation's locator, outside which no row changed; NULL if any row may have
CREATE UNLOGGED TABLE dbrig.changes (relation oid, by_ddl boolean NOT NULL, locators text[])
  WITH (autovacuum_enabled = false);
CREATE UNLOGGED TABLE dbrig.intact AS SELECT true AS intact;

-- See relations.ts.
CREATE TABLE dbrig.relations (
  id oid PRIMARY KEY, locator name, opening text[] NOT NULL, whole text[] NOT NULL, located text[], closing text[] NOT NULL
);

CREATE FUNCTION dbrig.track_write() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$
BEGIN
  INSERT INTO dbrig.changes VALUES (TG_RELID, false);
  RETURN NULL;
END $$;

-- A clean-up that empties every table of every schema would otherwise change what a reset returns to.
CREATE FUNCTION dbrig.refuse_write() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE 'dbrig.% holds the seeded state for dbrig_reset() and cannot be changed', TG_TABLE_NAME
    USING HINT = 'Leave the schema dbrig out of this clean-up.';
END $$;
