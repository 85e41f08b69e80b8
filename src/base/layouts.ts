export const LAYOUTS = ['plain', 'flyway', 'golang-migrate', 'dbmate', 'goose', 'prisma', 'drizzle'] as const;
export type LayoutName = (typeof LAYOUTS)[number];
