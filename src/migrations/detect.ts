import { displayPath, Failure } from '../base/errors.ts';
import { LAYOUTS, type LayoutName } from '../base/layouts.ts';
import { isSqlFile } from '../sql/script-file.ts';
import { toLineFeeds } from '../text/lines.ts';
import { readHead } from '../text/read.ts';
import { refuseDrizzleFolders, refuseForeignSql } from './foreign.ts';
import type { Entry, Layout } from './layout.ts';
import { dbmate } from './layouts/dbmate.ts';
import { drizzle } from './layouts/drizzle.ts';
import { flyway } from './layouts/flyway/layout.ts';
import { golangMigrate } from './layouts/golang-migrate.ts';
import { goose } from './layouts/goose/layout.ts';
import { plain } from './layouts/plain.ts';
import { prisma } from './layouts/prisma.ts';

export const layouts: Record<LayoutName, Layout> = {
  plain,
  flyway,
  'golang-migrate': golangMigrate,
  dbmate,
  goose,
  prisma,
  drizzle,
};

function mixed(first: [LayoutName, Entry], second: [LayoutName, Entry], hint: string): Failure {
  const [a, b] = [first, second].map(([name, { path }]) => `${name} (${displayPath(path)})`);
  return new Failure(`The migrations mix two layouts: ${a} and ${b}.`, { place: { file: second[1].path }, hint });
}

async function layoutsOf(entry: Entry): Promise<LayoutName[]> {
  const head = toLineFeeds(await readHead(entry.path));
  refuseForeignSql(entry, head);
  return LAYOUTS.filter((name) => layouts[name].recognises(entry, head));
}

/** The one layout that the files show. */
export async function detectLayout(entries: Entry[]): Promise<LayoutName> {
  refuseDrizzleFolders(entries);
  const scripts = entries.filter(({ name }) => isSqlFile(name));
  const roots = new Set<string>();
  let found: [LayoutName, Entry] | undefined;
  for (const entry of scripts) {
    const certain = LAYOUTS.find((name) => layouts[name].needsOnlyPath && layouts[name].recognises(entry, ''));
    for (const name of certain ? [certain] : await layoutsOf(entry)) {
      found ??= [name, entry];
      roots.add(entry.root);
      if (name !== found[0]) throw mixed(found, [name, entry], 'Name the files of one tool only, or set `layout`.');
    }
  }
  if (!found) return 'plain';
  // A tool skips strays in its own folder, but a path that was listed for itself was meant to run.
  const [name] = found;
  const stray = scripts.find((entry) => !roots.has(entry.root) && !layouts[name].accepts?.(entry));
  if (!stray) return name;
  const hint = 'Move plain SQL to `init` or `fixtures`, which run before and after migrations, or set `layout: plain`.';
  throw mixed(found, ['plain', stray], hint);
}
