/** Where migration tools record what they applied. These tables hold no test data. */
const HISTORY_TABLES: readonly string[] = [
  'flyway_schema_history',
  'schema_migrations',
  'goose_db_version',
  '_prisma_migrations',
  '__drizzle_migrations',
  '_sqlx_migrations',
  '__diesel_schema_migrations',
  'atlas_schema_revisions',
  'gorp_migrations',
  'pgmigrations',
  'schemaversion',
  'schema_migration',
  // The rest belong to tools that run through `migrate-command`.
  'databasechangelog',
  'databasechangeloglock',
  'ar_internal_metadata',
  'django_migrations',
  'alembic_version',
  'knex_migrations',
  'knex_migrations_lock',
  'sequelizemeta',
  '__efmigrationshistory',
];

export function isHistoryTable(name: string): boolean {
  return HISTORY_TABLES.includes(name.toLowerCase());
}
