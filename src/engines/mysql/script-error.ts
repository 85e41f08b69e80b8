import { Failure, messageOf } from '../../base/errors.ts';
import { placeIn, type Statement, Unfinished } from '../../sql/session.ts';

const SYNTAX_ERROR = 1064;
const ACCESS_DENIED = new Set([1044, 1142, 1227, 1419]);

export function errorNumber(error: unknown): number {
  return error instanceof Error && 'errno' in error ? Number(error.errno) : 0;
}

/** The server's words about a statement, at the line of the file that they point to. */
export function scriptError(statement: Statement, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const message = messageOf(error);
  const number = errorNumber(error);
  const position = number === SYNTAX_ERROR ? / at line (\d+)$/.exec(message) : null;
  if (!position) {
    const hint = ACCESS_DENIED.has(number) ? 'Statements that need the administrator belong in `init`.' : undefined;
    return new Failure(message, { place: statement.place, hint, cause: error });
  }
  // The server counts lines from the start of the statement, which would mislead beside the line of the file.
  const words = statement.place ? message.slice(0, position.index) : message;
  const details = { place: placeIn(statement, 0, Number(position[1]) - 1), cause: error };
  const wantsMore = statement.mayContinue && /^[^']*near '' at line/.test(message);
  return wantsMore ? new Unfinished(words, details) : new Failure(words, details);
}
