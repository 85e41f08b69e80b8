import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readWholeText } from '../../text/read.ts';
import { type ReadContext, textOptions } from '../part.ts';

/** For each element, the values of the attributes that it leaves out. */
export type Defaults = Map<string, Record<string, string>>;

const LITERAL = `"[^"]*"|'[^']*'`;
const LIST = new RegExp(`<!--[^]*?-->|<!ATTLIST\\s+([^\\s>]+)((?:${LITERAL}|[^>"'])*)>`, 'g');
const ATTRIBUTE = new RegExp(
  `(\\S+)\\s+(?:NOTATION\\s+)?(?:\\([^)]*\\)|\\w+)\\s+(?:#REQUIRED|#IMPLIED|(?:#FIXED\\s+)?(${LITERAL}))`,
  'g',
);
const EXTERNAL = new RegExp(`<!DOCTYPE\\s+\\S+\\s+(?:SYSTEM|PUBLIC\\s+(?:${LITERAL}))\\s+(${LITERAL})`);
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function contentOf(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\r\n|[\t\r\n]/g, ' ')
    .replace(/&(#x[\da-f]+|#\d+|\w+);/gi, (whole, name: string) =>
      name.startsWith('#') ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : (ENTITIES[name] ?? whole),
    );
}

/** The first declaration of an attribute counts. */
export function defaultsIn(dtd: string): Defaults {
  const [defaults, declared]: [Defaults, Set<string>] = [new Map(), new Set()];
  for (const [, element, attributes = ''] of dtd.matchAll(LIST)) {
    for (const [, name = '', literal] of element ? attributes.matchAll(ATTRIBUTE) : []) {
      if (element && literal && !declared.has(`${element} ${name}`))
        defaults.set(element, { ...defaults.get(element), [name]: contentOf(literal) });
      declared.add(`${element} ${name}`);
    }
  }
  return defaults;
}

/** The text of the DTD that the start of a data set names, if it lies beside it. Nothing else is opened or fetched. */
export async function externalDtd(file: string, head: string, context: ReadContext): Promise<string> {
  const name = EXTERNAL.exec(head)?.[1]?.slice(1, -1).replace(/^\.\//, '');
  if (!name) return '';
  const beside = join(dirname(file), basename(name));
  if (/\.dtd$/i.test(name) && existsSync(beside)) return readWholeText(beside, textOptions(context));
  if (!/^\w+:/.test(name) && existsSync(join(dirname(file), name))) {
    context.reporter.warn(
      `Any defaults in ${name} are not applied, since only a .dtd file beside the data set is read.`,
      { file },
    );
  }
  return '';
}
