import type { Column } from '../../../datasets/tables/catalogue.ts';
import { Refusal } from '../../../datasets/tables/session.ts';
import { JSON_NUMBER } from '../../../datasets/value.ts';
import { quoteText } from '../connect.ts';

const SPATIAL = /^(geom|(multi)?(point|linestring|polygon))/;
const NUMERIC = ['integer', 'decimal', 'flag'];

/** A shape is WKT, with PostGIS's prefix if it has a reference system. */
function shape(text: string): string {
  const [, system = '0', rest = ''] = /^(?:SRID=(\d+);)?(.*)$/is.exec(text) ?? [];
  return `ST_GeomFromText(${quoteText(rest)}, ${system})`;
}

/** The server would take a number that is no member for a position in the list, and store the member there. */
function refusePosition({ name, type }: Column, text: string): void {
  if (!/^(enum|set)\(/.test(type) || !/^\s*[+-]?\d+\s*$/.test(text)) return;
  const members = type.match(/'(?:[^']|'')*'/g);
  if (!members?.includes(`'${text.trimEnd()}'`))
    throw new Refusal(`"${text}" is no member of ${name}, which is ${type}.`);
}

export function literal(column: Column, text: string): string {
  const { kind, type } = column;
  if (kind === 'text' || kind === 'set') refusePosition(column, text);
  if (kind === 'binary') return `X'${text.slice(2)}'`;
  // No decimal number that fits has as many digits as the column has bits.
  if (kind === 'integer' && type === `bit(${text.length})` && /^[01]+$/.test(text)) return `b'${text}'`;
  // In quotes, BIT would take a number's characters, and a comparison would round it.
  if (NUMERIC.includes(kind) && (JSON_NUMBER.test(text) || /^\d+$/.test(text))) return text;
  return kind === 'other' && SPATIAL.test(type) ? shape(text) : quoteText(text);
}

export function textOf({ kind, type }: Column, reference: string): string {
  if (kind === 'binary') return `CONCAT('0x', LOWER(HEX(${reference})))`;
  if (SPATIAL.test(type)) {
    return `CONCAT(IF(ST_SRID(${reference}) = 0, '', CONCAT('SRID=', ST_SRID(${reference}), ';')), ST_AsText(${reference}))`;
  }
  // The server prints only six digits of a FLOAT, which are enough only if they give the same value.
  if (/^float(?!\()/.test(type)) {
    const short = `CONCAT(${reference}) + 0e0`;
    return `IF(CAST(${short} AS FLOAT) = ${reference}, ${short}, ${reference} + 0e0)`;
  }
  return /^(bit|year)|zerofill/.test(type) ? `CONCAT(${reference} + 0)` : reference;
}
