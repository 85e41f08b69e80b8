import type { Window } from './window.ts';

/** A statement that a scanner found. The numbers are offsets into the window's text. */
export interface Found {
  start: number;
  end: number;
  /** Where scanning goes on, after the terminator. */
  next: number;
  /** Rows of data follow, up to a line of `\.`. */
  hasData?: boolean;
  mayContinue?: boolean;
  refusesTransaction?: boolean;
}

/**
 * Finds what comes next in a window: a statement, or only text to pass over. It returns nothing when the window ends
 * too early to tell, and is then called again at the same place with more text.
 */
export type Scanner = (window: Window, backslashEscapes: boolean) => Found | { next: number } | undefined;

export type DialectName = 'postgres' | 'mysql';

/** How one family of servers writes SQL. It loads no driver. */
export interface Dialect {
  name: DialectName;
  /** A scanner for one script, since a script can change its delimiter. */
  scanner(): Scanner;
  /** Whether a backslash escapes a quote, unless the session says otherwise. */
  backslashEscapes: boolean;
  /** Whether a transaction survives changes to the schema. */
  transactionalDdl: boolean;
  /** Starts a transaction that lasts until COMMIT, as far as the server allows. */
  begin: string;
  /** Ends what `begin` started. */
  commit: string;
  quoteName(name: string): string;
  /** A literal that means the same under every session setting. */
  quoteText(text: string): string;
  /** An expression for the schema that takes new tables. */
  currentSchema: string;
  /** A query whose result changes when a new login would get settings that a reset does not give. */
  loginSettings?: string;
  /** A query for an account that does not exist, though views, triggers or routines run as it. Not all may ask. */
  missingDefiner?: string;
  /** Matches the comments with which the engine's dump tools, and those of common clients, begin. */
  dumpHeader: RegExp;
  /** Matches the start of a dump that declares its encoding and may hold binary values as they are. */
  binaryDump?: RegExp;
  /** Matches the start of a dump that still has its own line ends, so that any CR in it is part of a value. */
  verbatimDump?: RegExp;
}
