-- One row of JSON for each relation that holds rows, as `Relation` in relations.ts. Columns that only some versions have
-- are read through to_jsonb.
WITH RECURSIVE tree (id, member) AS (
  SELECT oid, oid FROM pg_class WHERE relkind IN ('r', 'p', 'm')
  UNION SELECT id, inhrelid FROM tree JOIN pg_inherits ON inhparent = member
), trees AS (
  -- A trigger cannot be given the rows of a foreign table.
  SELECT id, sum(pg_relation_size(member)) > {{small}} AND NOT bool_or(relkind = 'f') AS is_large
  FROM tree JOIN pg_class m ON m.oid = member GROUP BY id
), expressions (relation, position, tree, is_valid) AS (
  SELECT conrelid, 0, conbin::text, convalidated FROM pg_constraint WHERE contype = 'c' AND conrelid <> 0
  UNION ALL SELECT adrelid, adnum, adbin::text, true FROM pg_attrdef
), unsteady AS (
  -- Those that may answer otherwise now than they did for a seeded row.
  SELECT relation, position FROM expressions
  WHERE NOT is_valid OR tree ~ 'SQLVALUEFUNCTION|COERCEVIAIO|COERCETODOMAIN' OR EXISTS (
    SELECT FROM regexp_matches(tree, 'funcid (\d+)', 'g') called JOIN pg_proc p ON p.oid = called[1]::oid
    WHERE p.oid >= 16384 OR provolatile <> 'i')
)
SELECT json_build_object(
  'id', c.oid, 'name', c.oid::regclass, 'kind', relkind, 'populated', relispopulated,
  -- An extension's access method may keep rows where their size does not show.
  'empty', NOT relispopulated OR (pg_relation_size(c.oid) = 0 AND (relam < 16384 OR relkind = 'p')),
  'columns', ARRAY(
    SELECT quote_ident(attname) FROM pg_attribute a
    WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND ({{generated}} = ''
      OR ({{generated}} = 's' AND (attrelid, attnum) IN (SELECT * FROM unsteady)))
    ORDER BY attnum),
  'stored', ARRAY(
    SELECT attnum FROM pg_attribute a
    WHERE attrelid = c.oid AND {{generated}} = 's' AND (attrelid, attnum) IN (SELECT * FROM unsteady)),
  'checks', CASE WHEN (c.oid, 0) IN (SELECT * FROM unsteady) THEN relchecks ELSE 0 END,
  'nullable', ARRAY(SELECT conkey[1] FROM pg_constraint WHERE conrelid = c.oid AND contype = 'n' AND NOT convalidated),
  'identity', CASE WHEN relkind = 'r' AND relreplident <> 'f' AND EXISTS (
      SELECT FROM pg_publication_tables t JOIN pg_publication USING (pubname)
      WHERE pubdelete AND format('%I.%I', schemaname, tablename)::regclass IN (SELECT id FROM tree WHERE member = c.oid)
        AND (to_jsonb(t) ->> 'rowfilter' IS NOT NULL OR NOT EXISTS (
          SELECT FROM pg_index WHERE indrelid = c.oid AND indimmediate
            AND CASE relreplident WHEN 'd' THEN indisprimary WHEN 'i' THEN indisreplident END)))
    THEN relreplident END,
  'key', coalesce((
    SELECT array_agg(quote_ident(attname))
    FROM pg_constraint JOIN pg_attribute a ON attrelid = conrelid AND attnum = ANY (conkey)
    WHERE conrelid = c.oid AND contype = 'p' AND NOT condeferrable AND pg_relation_size(c.oid) > {{small}}
    HAVING bool_and(atttypid < 10000 AND {{generated}} = '')), '{}'),
  -- These types read back from their text under any settings.
  'locator', (
    SELECT json_build_object('name', attname, 'position', attnum, 'type', atttypid::regtype)
    FROM pg_constraint JOIN pg_attribute a ON attrelid = conrelid AND attnum = ANY (conkey)
    WHERE conrelid = c.oid AND contype = 'p' AND is_large AND relkind <> 'm' AND {{generated}} = ''
      AND atttypid = ANY ('{int2,int4,int8,numeric,uuid,text,varchar}'::regtype[])
    ORDER BY array_position(conkey, attnum) LIMIT 1),
  'hooks', ARRAY(
    SELECT json_build_object('kind', kind, 'name', name, 'mode', CASE mode WHEN 'A' THEN 'ALWAYS' ELSE 'REPLICA' END)
    FROM (
      SELECT 'TRIGGER', tgname, tgenabled FROM pg_trigger WHERE tgrelid = c.oid
      UNION ALL SELECT 'RULE', rulename, ev_enabled FROM pg_rewrite WHERE ev_class = c.oid
    ) AS hooks (kind, name, mode) WHERE mode IN ('A', 'R'))
) AS relation
FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace JOIN trees ON id = c.oid
WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig')
