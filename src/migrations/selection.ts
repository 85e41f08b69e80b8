import { displayPath, Failure } from '../base/errors.ts';
import type { Reporter } from '../base/task.ts';
import { isSqlFile } from '../sql/script-file.ts';
import type { Entry } from './layout.ts';

const LARGEST_BIGINT = 2n ** 63n - 1n;

export function warnSkipped({ path }: Entry, reason: string, reporter: Reporter): void {
  reporter.warn(`This file is skipped: ${reason}.`, { file: path });
}

/** By UTF-16 code unit for text, as the tools compare names. */
export function ascending<T extends string | bigint>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function refuseDuplicates<T extends { entry: Entry }>(items: T[], describe: (item: T) => string): void {
  const seen = new Map<string, Entry>();
  for (const item of items) {
    const key = describe(item);
    const first = seen.get(key);
    if (first) {
      throw new Failure(`${displayPath(first.path)} and ${displayPath(item.entry.path)} both have ${key}.`, {
        place: { file: item.entry.path },
        hint: 'Rename one of them. If they are alternatives, name only the folder that applies.',
      });
    }
    seen.set(key, item.entry);
  }
}

/** How a tool that reads one folder names its files. */
export interface Naming {
  tool: string;
  /** Its first group is the version. */
  pattern: RegExp;
  example: string;
}

export interface Numbered {
  entry: Entry;
  /** As written. */
  digits: string;
}

const depthOf = (entry: Entry): number => entry.relative.split('/').length;

/** The files that such a tool would take. The topmost count, so that naming the folder's parent also works. */
export function selectNumbered(entries: Entry[], { tool, pattern, example }: Naming, reporter: Reporter): Numbered[] {
  const top = new Map<string, number>();
  for (const entry of entries.filter(({ name }) => pattern.test(name))) {
    top.set(entry.root, Math.min(depthOf(entry), top.get(entry.root) ?? Infinity));
  }
  return entries.flatMap((entry) => {
    const digits = pattern.exec(entry.name)?.[1];
    if (digits !== undefined && depthOf(entry) === top.get(entry.root)) return [{ entry, digits }];
    if (digits !== undefined) warnSkipped(entry, `${tool} does not read subfolders`, reporter);
    else if (isSqlFile(entry.name)) warnSkipped(entry, `${tool} takes only names like ${example}`, reporter);
    return [];
  });
}

/** For tools that keep the version as a 64-bit number. */
export function inNumericOrder(files: Numbered[]): { entry: Entry; version: bigint }[] {
  const versioned = files.map(({ entry, digits }) => ({ entry, version: BigInt(digits) }));
  const huge = versioned.find(({ version }) => version > LARGEST_BIGINT);
  if (huge) throw new Failure('This version is too large for the history table.', { place: { file: huge.entry.path } });
  refuseDuplicates(versioned, ({ version }) => `version ${version}`);
  return versioned.sort((a, b) => ascending(a.version, b.version));
}
