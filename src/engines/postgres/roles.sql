-- The statements that make the server's roles again, without their passwords. $1 lists those that dbrig makes itself.
SELECT statement FROM (
  SELECT 1, format('CREATE ROLE %I ', rolname) || concat_ws(' ',
      CASE WHEN rolsuper THEN 'SUPERUSER' END, CASE WHEN NOT rolinherit THEN 'NOINHERIT' END,
      CASE WHEN rolcreaterole THEN 'CREATEROLE' END, CASE WHEN rolcreatedb THEN 'CREATEDB' END,
      CASE WHEN rolcanlogin THEN 'LOGIN' END, CASE WHEN rolreplication THEN 'REPLICATION' END,
      CASE WHEN rolbypassrls THEN 'BYPASSRLS' END)
    FROM pg_roles WHERE rolname !~ '^pg_' AND rolname <> ALL ($1)
  UNION ALL
  SELECT 2, format('GRANT %s TO %s %s', roleid::regrole, member::regrole, CASE WHEN admin_option THEN 'WITH ADMIN OPTION' END)
    FROM pg_auth_members WHERE pg_get_userbyid(member) !~ '^pg_'
) AS steps (position, statement) ORDER BY position
