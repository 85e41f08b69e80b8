import type { Reporter } from '../../../base/task.ts';
import { isSqlFile } from '../../../sql/script-file.ts';
import { cannotRun } from '../../foreign.ts';
import type { Entry } from '../../layout.ts';
import { ascending, refuseDuplicates, warnSkipped } from '../../selection.ts';

const NAME = /^(?:([VBU])(\d+(?:[._]\d+)*)|(R|(?:before|after|create)[A-Z][A-Za-z]*))(?:__(.*))?\.[sS][qQ][lL]$/;

/** The events of a successful `migrate`. */
const EVENTS = [
  'afterConnect',
  'beforeValidate',
  'afterValidate',
  'beforeMigrate',
  'beforeEachMigrate',
  'afterEachMigrate',
  'afterVersioned',
  'beforeRepeatables',
  'afterMigrateApplied',
  'afterMigrate',
  'afterMigrateOperationFinish',
] as const;
export type Event = (typeof EVENTS)[number];

const STATEMENT_EVENT = /^(?:before|after)EachMigrateStatement$/;
const OTHER_EVENT =
  /^(?:(?:before|after)(?:Clean|(?:Each)?Undo|Baseline|Repair|Info|CreateSchema)\w*|after\w+(?:Error|OperationFinish)|createSchema|beforeConnect)$/;

export interface Named {
  entry: Entry;
  /** `V`, `B`, `U`, `R`, or the event of a callback. */
  prefix: string;
  /** With dots for underscores. Empty for repeatables and callbacks. */
  version: string;
  description: string;
}

export function parseName(entry: Entry): Named | undefined {
  const [, letter, version = '', word, description = ''] = NAME.exec(entry.name) ?? [];
  const prefix = letter ?? word;
  if (prefix === undefined) return undefined;
  const known = prefix.length === 1 || isEvent(prefix) || STATEMENT_EVENT.test(prefix) || OTHER_EVENT.test(prefix);
  if (!known) return undefined;
  return { entry, prefix, version: version.replaceAll('_', '.'), description: description.replaceAll('_', ' ') };
}

const isEvent = (prefix: string): boolean => (EVENTS as readonly string[]).includes(prefix);
const partsOf = (version: string): bigint[] => version.split('.').map(BigInt);

export function compareVersions(a: string, b: string): number {
  const [left, right] = [partsOf(a), partsOf(b)];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const order = ascending(left[index] ?? 0n, right[index] ?? 0n);
    if (order !== 0) return order;
  }
  return 0;
}

function identity({ prefix, version, description }: Named): string {
  if (!version) return `the description "${description}"`;
  return `${prefix === 'B' ? 'baseline ' : ''}version ${partsOf(version)
    .join('.')
    .replace(/(?:\.0)+$/, '')}`;
}

export interface Selection {
  /** The highest baseline migration. */
  baseline: Named | undefined;
  versioned: Named[];
  repeatable: Named[];
  callbacks: Named[];
}

/** The files that `migrate` has a use for, each kind in its order. */
export function selectFiles(entries: Entry[], reporter: Reporter): Selection {
  const files: Named[] = [];
  for (const entry of entries.filter(({ name }) => isSqlFile(name))) {
    const named = parseName(entry);
    if (!named) warnSkipped(entry, 'Flyway takes only names like V1__name.sql and R__name.sql', reporter);
    else if (STATEMENT_EVENT.test(named.prefix)) throw cannotRun('a callback for each statement', { file: entry.path });
    else files.push(named);
  }
  files.sort((a, b) => compareVersions(a.version, b.version) || ascending(a.description, b.description));
  const kind = (letter: string): Named[] => {
    const chosen = files.filter(({ prefix }) => prefix === letter);
    refuseDuplicates(chosen, identity);
    return chosen;
  };
  return { baseline: kind('B').at(-1), versioned: kind('V'), repeatable: kind('R'), callbacks: EVENTS.flatMap(kind) };
}
