export const LAYOUTS = [
  'plain',
  'flyway',
  'golang-migrate',
  'dbmate',
  'goose',
  'prisma',
  'drizzle',
  'diesel',
  'sqlx',
  'atlas',
  'sql-migrate',
  'node-pg-migrate',
  'postgrator',
  'pop',
  'sqitch',
] as const;
export type LayoutName = (typeof LAYOUTS)[number];
