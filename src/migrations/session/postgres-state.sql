SELECT name, setting FROM pg_catalog.pg_settings WHERE source <> 'default' AND name NOT LIKE 'transaction\_%'
UNION ALL SELECT current_user::text, session_user::text
UNION ALL SELECT 'temporary', objid::text FROM pg_catalog.pg_depend
  WHERE refclassid = 'pg_catalog.pg_namespace'::regclass AND refobjid = pg_catalog.pg_my_temp_schema()
UNION ALL SELECT 'prepared', name FROM pg_catalog.pg_prepared_statements
UNION ALL SELECT 'cursor', name FROM pg_catalog.pg_cursors
-- The values that a session has drawn ahead are its own, so no two sessions agree on such a sequence.
UNION ALL SELECT 'sequence', pg_catalog.pg_backend_pid()::text FROM pg_catalog.pg_sequences
  WHERE cache_size > 1 AND last_value IS NOT NULL
ORDER BY 1, 2
