import { Failure } from '../base/errors.ts';
import { findRawByte } from '../text/raw-bytes.ts';
import type { Dialect } from './dialect.ts';
import type { Statement } from './session.ts';
import { type Script, splitScript } from './split.ts';

/** What has to be known about a script before its first statement runs. */
export interface Survey {
  count: number;
  /** The first statement that cannot run in a transaction. */
  refusing?: Statement | undefined;
  /** Whether it adds a value to an enum type, which cannot be used until the transaction ends. */
  addsEnumValue: boolean;
  /** All of them, if the script is short, holds no COPY data, and is read the same under every session setting. */
  statements?: Statement[] | undefined;
}

const ONE_QUERY_LENGTH = 1_000_000;
export const ADDS_ENUM_VALUE = /^ALTER\s+TYPE\b.*\bADD\s+VALUE\b/is;
const CHANGES_READING = /\b(?:client_encoding|SET\s+NAMES|standard_conforming_strings)\b/i;
const ESCAPED_QUOTE = /\\['"]/;

export async function surveyScript(dialect: Dialect, script: Script): Promise<Survey> {
  const survey: Survey = { count: 0, addsEnumValue: false, statements: [] };
  let length = 0;
  try {
    for await (const statement of splitScript(dialect, script)) {
      const { text, data, refusesTransaction } = statement;
      survey.count++;
      survey.addsEnumValue ||= ADDS_ENUM_VALUE.test(text);
      if (refusesTransaction) survey.refusing ??= statement;
      length += text.length;
      const doubtful = ESCAPED_QUOTE.test(text) || CHANGES_READING.test(text) || findRawByte(text) !== -1;
      if (data || doubtful || length > ONE_QUERY_LENGTH) survey.statements = undefined;
      survey.statements?.push(statement);
    }
  } catch (error) {
    // The session decides where strings end, so the fault may be none. If it is one, running the script meets it again.
    if (!(error instanceof Failure)) throw error;
    survey.statements = undefined;
  }
  return survey;
}
