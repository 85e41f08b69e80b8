import { Failure, type Place } from '../../../base/errors.ts';

/** An escape, a bare name, or braces that may hold one more level of them. */
const EXPANSION = /\\\\|[\\$]\$|\$([A-Za-z]\w*)|\$\{((?:[^{}]|\{[^{}]*\})*)(\})?/g;
const BRACED = /^([A-Za-z]\w*)(?:(:-|-|\?)(.*)|:\s*(-?\d+)(?::\s*(-?\d+))?)?$/;

type Lookup = (name: string) => string | undefined;

function expandBraced(inside: string, lookup: Lookup, place: Place): string | undefined {
  const [, name, operator, operand = '', offset, length] = BRACED.exec(inside) ?? [];
  if (name === undefined) return undefined;
  const value = lookup(name);
  if (operator === ':-') return value || substitute(operand, lookup, place);
  if (operator === '-') return value ?? substitute(operand, lookup, place);
  if (operator === '?' && value === undefined) {
    throw new Failure(`The environment variable ${name} is not set${operand && `: ${operand}`}.`, { place });
  }
  return (value ?? '').slice(Number(offset ?? 0)).slice(0, length === undefined ? undefined : Number(length));
}

/** A line with variables put in, as after `-- +goose ENVSUB ON`. */
export function substitute(line: string, lookup: Lookup, place: Place): string {
  return line.replace(EXPANSION, (match, bare?: string, inside?: string, closed?: string) => {
    if (bare !== undefined) return lookup(bare) ?? '';
    if (inside === undefined) return match === '\\\\' ? match : '$';
    const value = closed && expandBraced(inside, lookup, place);
    if (value !== undefined) return value;
    throw new Failure(`${match} is not a substitution that goose knows.`, {
      place,
      hint: 'Write $$ for a dollar sign, or put `-- +goose ENVSUB OFF` before this line.',
    });
  });
}
