import { randomUUID } from 'node:crypto';
import type { ReadingOptions } from '../../base/spec.ts';
import type { Value } from '../value.ts';
import type { ValueType } from './convert.ts';
import { dbUnitDate, withRiderDates } from './relative-dates.ts';
import { BadValue } from './spelling.ts';

/** Starts a cell that is SQL and not a value. No file can hold it. */
export const RAW = `${randomUUID()}=`;

/** The one instant that the relative dates of a load count from. */
export interface Clock {
  now: Date;
  onRead?(): void;
}

/** Gives the value that a text stands for, which is usually that text. */
export type Resolver = (text: string) => Value;

const DATED = ['date', 'time', 'timestamp'];

function relativeDate(text: string, { kind }: ValueType, everywhere: boolean, clock: Clock): string {
  const isDated = DATED.includes(kind);
  const isEpoch = text === '[UNIX_TIMESTAMP]' && (kind === 'integer' || kind === 'decimal');
  const replaced =
    (isDated && dbUnitDate(text, clock.now)) ||
    (isDated || isEpoch || everywhere ? withRiderDates(text, clock.now) : text);
  if (replaced === text) return text;
  clock.onRead?.();
  return kind === 'date' ? replaced.slice(0, 10) : kind === 'time' ? replaced.slice(11) : replaced;
}

/** Without `conventions`, a marker counts only in a column where it cannot be meant as text. */
export function resolverFor(type: ValueType, { conventions }: ReadingOptions, clock: Clock): Resolver | undefined {
  const canBeDate = !type.isArray && [...DATED, 'integer', 'decimal'].includes(type.kind);
  const usual: Resolver = (text) =>
    canBeDate && text.charCodeAt(0) === 0x5b ? relativeDate(text, type, false, clock) : text;
  if (conventions === 'rider') {
    return (text) => {
      if (/^(?:js|groovy):/.test(text))
        throw new BadValue('is code that Database Rider would run, and dbrig does not', {
          hint: 'Write its result, or compute it in an SQL file.',
        });
      return text === '[null]' ? null : text.includes('[') ? relativeDate(text, type, true, clock) : text;
    };
  }
  if (conventions !== 'testfixtures') return canBeDate ? usual : undefined;
  return (text) => {
    if (type.kind === 'text' && /^0x(?:[\da-f]{2})+$/i.test(text)) return Buffer.from(text.slice(2), 'hex');
    if (!text.startsWith('RAW=')) return usual(text);
    if (/now|time|date|day|\bage\b/i.test(text)) clock.onRead?.();
    return RAW + text.slice('RAW='.length);
  };
}

/** Database Rider's `regex:`, which is a Java pattern for the whole of a value. */
export function patternOf(text: string): RegExp | undefined {
  if (!text.startsWith('regex:')) return undefined;
  const [, flags = '', source = ''] = /^(?:\(\?([ism]+)\))?(.*)$/s.exec(text.slice('regex:'.length).trim()) ?? [];
  // JavaScript would take these for letters.
  const unknown = /(?<!\\)(?:\\\\)*(\\[AZzQEGhHRXeav]|\\[pP]\{(?:[A-Z][a-z]{2,}|I[sn]|java|ASCII)|&&)/.exec(
    source,
  )?.[1];
  try {
    if (unknown) throw new Error(`${unknown} is Java's alone`);
    return new RegExp(`(?<![^])(?:${source})(?![^])`, /\\[pP]\{/.test(source) ? `${flags}u` : flags);
  } catch (cause) {
    throw new BadValue(`is not a pattern that dbrig can match (${(cause as Error).message.replace(/.*: /s, '')})`, {
      cause,
    });
  }
}
