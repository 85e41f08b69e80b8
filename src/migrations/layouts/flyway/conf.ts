import { Failure, type Place } from '../../../base/errors.ts';
import { didYouMean } from '../../../base/suggest.ts';
import { decoderFor } from '../../../text/decoders.ts';
import { type Placeholders, replacePlaceholders } from './placeholders.ts';

const KEYS = ['executeInTransaction', 'encoding', 'placeholderReplacement', 'shouldExecute'];
const PROPERTY = /^\s*([^\s=:]+)\s*[=:]?\s*(.*?)\s*$/;

/** What a migration's `.conf` file says. */
export interface Conf {
  executeInTransaction?: boolean;
  encoding?: string;
  placeholderReplacement?: boolean;
  shouldExecute?: boolean;
}

function toBoolean(value: string, place: Place): boolean {
  if (/^(?:true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  throw new Failure(`"${value}" is neither true nor false.`, { place });
}

/** `true`, `false`, `a==b` and `a!=b`, joined by `&&`, `||` and parentheses. */
function evaluate(expression: string, place: Place): boolean {
  const flatter = expression.replace(/\(([^()]*)\)/, (_match, inner: string) => String(evaluate(inner, place)));
  if (flatter !== expression) return evaluate(flatter, place);
  const holds = (term: string): boolean => {
    const [, left, operator, right] = /^([^()]*?)\s*([=!]=)\s*([^()]*)$/.exec(term.trim()) ?? [];
    return operator ? (left === right) === (operator === '==') : toBoolean(term.trim(), place);
  };
  // Every term is evaluated, so that a faulty one is found whatever the placeholders hold.
  const alternatives = expression.split('||').map((terms) => terms.split('&&').map(holds));
  return alternatives.some((terms) => !terms.includes(false));
}

async function knownEncoding(name: string, place: Place): Promise<string> {
  await decoderFor(name).catch((error: Failure) => {
    throw new Failure(error.message, { place, hint: error.hint });
  });
  return name;
}

export async function parseConf(file: string, text: string, placeholders: Placeholders): Promise<Conf> {
  const conf: Conf = {};
  for (const [index, content] of text.split('\n').entries()) {
    if (/^\s*(?:[#!]|$)/.test(content)) continue;
    const place = { file, line: index + 1 };
    const [, key = '', value = ''] = PROPERTY.exec(replacePlaceholders(content, placeholders, file, place.line)) ?? [];
    if (key === 'encoding') conf.encoding = await knownEncoding(value, place);
    else if (key === 'shouldExecute') conf.shouldExecute = evaluate(value, place);
    else if (key === 'executeInTransaction' || key === 'placeholderReplacement') conf[key] = toBoolean(value, place);
    else throw new Failure(`"${key}" is not a setting of a Flyway script.${didYouMean(key, KEYS)}`, { place });
  }
  return conf;
}
