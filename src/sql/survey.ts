import { Failure } from '../base/errors.ts';
import { findRawByte } from '../text/raw-bytes.ts';
import { invalidBytes } from '../text/read.ts';
import type { Dialect } from './dialect.ts';
import { placeIn, type Statement } from './session.ts';
import { type Script, splitScript } from './split.ts';

/** What reading a script shows without a server. */
export interface Survey {
  statements: number;
  /** The first statement that cannot run in a transaction. */
  refusing?: Statement | undefined;
  /** Whether it adds a value to an enum type, which cannot be used until the transaction ends. */
  addsEnumValue: boolean;
  /** Whether it is short, holds no COPY data, and is read the same under every session setting. */
  fitsOneQuery: boolean;
}

const ONE_QUERY_LENGTH = 1_000_000;
const ESCAPED_QUOTE = /\\['"]/;
const ADDS_ENUM_VALUE = /^ALTER\s+TYPE\b.*\bADD\s+VALUE\b/is;
const DECLARES_ENCODING = /\b(?:client_encoding|NAMES|CHARSET|CHARACTER\s+SET|character_set_client)\b/i;
/** Dumps write the values of binary columns as they are, and only the server knows which columns those are. */
const MAY_HOLD_BINARY = /^(?:INSERT|REPLACE)\b/i;

class LimitReached extends Error {}

/** Reads a script, or its first `limit` characters, and fails on whatever would fail on any server. */
export async function surveyScript(dialect: Dialect, script: Script, limit = Infinity): Promise<Survey> {
  const survey: Survey = { statements: 0, addsEnumValue: false, fitsOneQuery: true };
  let length = 0;
  let quotingMatters = false;
  let unreadable = false;
  let declaresEncoding = false;

  async function* watched(): AsyncIterable<string> {
    let last = '';
    unreadable = true;
    for await (const chunk of script.chunks) {
      if (length > limit) throw new LimitReached();
      length += chunk.length;
      quotingMatters ||= ESCAPED_QUOTE.test(last + chunk.charAt(0)) || ESCAPED_QUOTE.test(chunk);
      last = chunk.slice(-1);
      unreadable = false;
      yield chunk;
      unreadable = true;
    }
    unreadable = false;
  }

  try {
    for await (const statement of splitScript(dialect, { ...script, chunks: watched() })) {
      const { text, data, refusesTransaction } = statement;
      const raw = findRawByte(text);
      const excused = declaresEncoding || (dialect.binaryDump !== undefined && MAY_HOLD_BINARY.test(text));
      if (raw !== -1 && !excused) throw invalidBytes(placeIn(statement, raw));
      declaresEncoding ||= DECLARES_ENCODING.test(text);
      survey.statements++;
      survey.addsEnumValue ||= ADDS_ENUM_VALUE.test(text);
      if (refusesTransaction) survey.refusing ??= statement;
      if (data || raw !== -1) survey.fitsOneQuery = false;
    }
  } catch (error) {
    // Where a backslash precedes a quote, the session decides where strings end, so the fault may be none.
    const doubtful = error instanceof Failure && quotingMatters && !unreadable;
    if (!doubtful && !(error instanceof LimitReached)) throw error;
    survey.fitsOneQuery = false;
  }
  if (quotingMatters || length > ONE_QUERY_LENGTH) survey.fitsOneQuery = false;
  return survey;
}
