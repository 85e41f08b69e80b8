import { isAbsolute, relative } from 'node:path';

/** A position in a user's file. Lines and columns count from 1. */
export interface Place {
  file: string;
  line?: number | undefined;
  column?: number | undefined;
}

export interface FailureDetails {
  place?: Place | undefined;
  /** What to try next. */
  hint?: string | undefined;
  cause?: unknown;
}

/** A failure that is fully explained by its message, so it is shown without a stack trace. Exit status 1. */
export class Failure extends Error {
  readonly place: Place | undefined;
  readonly hint: string | undefined;

  constructor(message: string, details: FailureDetails = {}) {
    super(message, { cause: details.cause });
    this.place = details.place;
    this.hint = details.hint;
  }
}

/** Wrong usage or configuration. Exit status 2. */
export class UsageError extends Failure {}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  return (error instanceof Error ? error.message : String(error)).trim();
}

/** The `code` of a system or driver error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Whether a process ended before it had read all of its input. */
export function isBrokenPipe(error: unknown): boolean {
  return ['EPIPE', 'ECONNRESET', 'ERR_STREAM_PREMATURE_CLOSE'].includes(codeOf(error) ?? '');
}

/** A path as users know it: relative to the current folder when it lies below it. */
export function displayPath(file: string): string {
  if (!isAbsolute(file)) return file;
  const path = relative(process.cwd(), file);
  return path.startsWith('..') ? file : path || '.';
}

export function formatPlace({ file, line, column }: Place): string {
  return [displayPath(file), line, line && column].filter(Boolean).join(':');
}

/** `file:line: message`, then the hint on a line of its own. */
export function describeError(error: unknown): string {
  if (!(error instanceof Failure)) return messageOf(error);
  const place = error.place ? `${formatPlace(error.place)}: ` : '';
  return `${place}${error.message}${error.hint ? `\n${error.hint}` : ''}`;
}
