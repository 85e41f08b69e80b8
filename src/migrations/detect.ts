import { displayPath, Failure } from '../base/errors.ts';
import { LAYOUTS, type LayoutName } from '../base/layouts.ts';
import type { Dialect } from '../sql/dialect.ts';
import { isSqlFile } from '../sql/script-file.ts';
import { FOREIGN_SIGNS, refuseDownSection, refuseDrizzleFolders, refuseForeignSql } from './foreign.ts';
import { BY_NAME, type Entry, type Layout } from './layout.ts';
import { atlas } from './layouts/atlas.ts';
import { dbmate } from './layouts/dbmate.ts';
import { diesel } from './layouts/diesel.ts';
import { drizzle } from './layouts/drizzle.ts';
import { flyway } from './layouts/flyway/layout.ts';
import { golangMigrate } from './layouts/golang-migrate.ts';
import { goose } from './layouts/goose/layout.ts';
import { nodePgMigrate } from './layouts/node-pg-migrate.ts';
import { plain } from './layouts/plain.ts';
import { pop } from './layouts/pop.ts';
import { postgrator } from './layouts/postgrator.ts';
import { prisma } from './layouts/prisma.ts';
import { sqitch } from './layouts/sqitch.ts';
import { sqlMigrate } from './layouts/sql-migrate.ts';
import { sqlx } from './layouts/sqlx.ts';
import { projectOf } from './project.ts';
import { isLargeDump, search } from './search.ts';

export const layouts: Record<LayoutName, Layout> = {
  plain,
  flyway,
  'golang-migrate': golangMigrate,
  dbmate,
  goose,
  prisma,
  drizzle,
  diesel,
  sqlx,
  atlas,
  'sql-migrate': sqlMigrate,
  'node-pg-migrate': nodePgMigrate,
  postgrator,
  pop,
  sqitch,
};

export interface Evidence {
  layout: LayoutName;
  entry: Entry;
  reason: string;
}

const MARKED = LAYOUTS.filter((name) => layouts[name].marker);
const PATTERNS = [...FOREIGN_SIGNS, ...MARKED.map((name) => layouts[name].marker as RegExp)];

function mixed(first: Evidence, second: Evidence, hint = 'Name the files of one tool only, or set `layout`.'): Failure {
  const [a, b] = [first, second].map(
    ({ layout, entry, reason }) => `${layout} (${displayPath(entry.path)}${reason === BY_NAME ? '' : `: ${reason}`})`,
  );
  return new Failure(`The migrations mix two layouts: ${a} and ${b}.`, { place: { file: second.entry.path }, hint });
}

function gather(scripts: Entry[], ask: (layout: Layout, entry: Entry) => string | undefined): Evidence[] {
  return scripts.flatMap((entry) =>
    LAYOUTS.flatMap((layout) => {
      const reason = ask(layouts[layout], entry);
      return reason ? [{ layout, entry, reason }] : [];
    }),
  );
}

async function markersIn(scripts: Entry[], dialect: Dialect): Promise<Evidence[]> {
  const found: Evidence[] = [];
  for (const entry of scripts) {
    if (await isLargeDump(entry, dialect)) continue;
    const hits = await search(entry, PATTERNS);
    await refuseForeignSql(entry, hits.splice(0, FOREIGN_SIGNS.length), dialect);
    const marked = MARKED.flatMap((layout, at) =>
      hits[at] ? [{ layout, entry, reason: `it has \`${hits[at].text.trim()}\`` }] : [],
    );
    found.push(
      ...marked.filter(
        ({ layout }) => (layouts[layout].accepts?.(entry) ?? true) && !(layouts[layout].accepts && marked.length > 1),
      ),
    );
  }
  return found;
}

/** The one layout that the files show, and the first file that shows it. Without any, they are plain. */
export async function detectLayout(
  entries: Entry[],
  undoing: Set<Entry>,
  dialect: Dialect,
): Promise<Evidence | undefined> {
  refuseDrizzleFolders(entries);
  const scripts = entries.filter((entry) => isSqlFile(entry.name) && !undoing.has(entry));
  const byPath = gather(scripts, (layout, entry) => layout.recognises?.(entry));
  // Prisma's names can be no other tool's, so a long history need not be read.
  const unread = new Set(byPath.filter(({ layout }) => layout === 'prisma').map(({ entry }) => entry));
  let all = [
    ...byPath,
    ...(await markersIn(
      scripts.filter((entry) => !unread.has(entry)),
      dialect,
    )),
  ];
  const positions = new Map(scripts.map((entry, at) => [entry, at]));
  all.sort((a, b) => (positions.get(a.entry) ?? 0) - (positions.get(b.entry) ?? 0));
  const projects = new Map([...new Set(scripts.map(({ root }) => root))].map((root) => [root, projectOf(root)]));
  const likely = gather(scripts, (layout, entry) =>
    layout.suspects?.(entry, projects.get(entry.root) ?? projectOf(entry.root)),
  );
  const named = likely.filter(({ reason }) => reason === BY_NAME);
  if (all.length === 0) all = likely.length > named.length ? likely.filter(({ reason }) => reason !== BY_NAME) : named;
  const [first] = all;
  if (!first) {
    for (const entry of scripts) if (!(await isLargeDump(entry, dialect))) await refuseDownSection(entry, dialect);
    return undefined;
  }
  const shown = new Set(all.map(({ entry }) => entry));
  const takes = (entry: Entry): boolean => shown.has(entry) || Boolean(layouts[first.layout].accepts?.(entry));
  const rival =
    all.find(({ layout }) => layout !== first.layout) ??
    named.find(({ layout, entry }) => layout !== first.layout && !takes(entry));
  if (rival) throw mixed(first, rival);
  // A tool skips strays in its own folder, but a path that was listed for itself was meant to run.
  const roots = new Set(all.map(({ entry }) => entry.root));
  const stray = scripts.find((entry) => !roots.has(entry.root) && !takes(entry));
  if (!stray) return first;
  const hint = 'Move plain SQL to `init` or `fixtures`, which run before and after migrations.';
  throw mixed(first, { layout: 'plain', entry: stray, reason: BY_NAME }, hint);
}
