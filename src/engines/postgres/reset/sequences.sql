-- Nothing fires when a sequence moves, so each is looked at. RESTART comes first because `setval` alone would
-- outlive a rollback of the reset, and would leave other sessions the values that they have cached.
-- A sequence that has given no value yet does not show its position, so that one is always set.
CREATE TABLE dbrig.sequences (id oid NOT NULL, value bigint NOT NULL, called boolean NOT NULL);

DO $$
DECLARE id regclass;
BEGIN
  FOR id IN SELECT oid FROM pg_class WHERE relkind = 'S' AND relpersistence <> 't' LOOP
    EXECUTE format('INSERT INTO dbrig.sequences SELECT $1, last_value, is_called FROM %s', id) USING id;
  END LOOP;
END $$;

CREATE FUNCTION dbrig.restore_sequences() RETURNS void LANGUAGE plpgsql AS $$
DECLARE moved record;
BEGIN
  FOR moved IN SELECT * FROM dbrig.sequences
    WHERE pg_sequence_last_value(id) IS DISTINCT FROM CASE WHEN called THEN value END
  LOOP
    EXECUTE format('ALTER SEQUENCE %s RESTART', moved.id::regclass);
    PERFORM setval(moved.id, moved.value, moved.called);
  END LOOP;
  PERFORM setval(id, value, false) FROM dbrig.sequences WHERE NOT called;
END $$;
