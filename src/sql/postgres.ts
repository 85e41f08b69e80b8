import type { Dialect, Found, Scanner } from './dialect.ts';
import { quoteName, quoteText } from './quoting/postgres.ts';
import { afterCloser, afterQuoted, matchFrom, refuseCommand, skipBlanks } from './tokens.ts';
import type { Window } from './window.ts';

const PUNCTUATION = /[;()'"$\\]|--|\/\*/g;
const WORD_OR_PUNCTUATION = /[A-Za-z_\x80-\uffff][\w$\x80-\uffff]*|[;()'"$\\]|--|\/\*/g;
const IN_NAME = /[\w$\x80-\uffff]/;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$/y;
const COMMENT_EDGE = /\/\*|\*\//g;

/** A statement's first words say whether the rest matter. Passing over the rest makes long inserts quick. */
const HEAD_WORDS = 4;
const ROUTINE = /^CREATE (?:OR REPLACE )?(?:FUNCTION|PROCEDURE) /;
const COPY_FROM_STDIN = /^COPY .*FROM STDIN /;
const NEEDS_ALL_WORDS = /^(?:COPY|REINDEX|ALTER TABLE|CREATE (?:OR REPLACE )?(?:FUNCTION|PROCEDURE)) /;
const REFUSES_TRANSACTION = new RegExp(
  `^(?:${[
    '(?:CREATE|DROP) (?:DATABASE|TABLESPACE|SUBSCRIPTION|(?:UNIQUE )?INDEX CONCURRENTLY)',
    'ALTER SYSTEM',
    'ALTER TABLE .*DETACH PARTITION .*CONCURRENTLY',
    'REINDEX (?:SCHEMA|DATABASE|SYSTEM|.*CONCURRENTLY)',
    'VACUUM',
    'DISCARD ALL',
  ].join('|')}) `,
);

const COMMAND = /\\(?:[A-Za-z_]+|.?)/y;
/** Commands that guard psql itself, shape its output, or ask for what dbrig does anyway. */
const HARMLESS_COMMAND =
  /^\\(?:(?:restrict|unrestrict|echo|qecho|warn|timing|pset)\b[^\\`]*|set\s+(?:ON_ERROR_STOP\s+'?(?:on|1|true|yes)'?|(?:QUIET|ECHO|VERBOSITY)\s+\w+)\s*)$/i;

function afterComment(window: Window, start: number): number | undefined {
  if (window.text.startsWith('--', start)) return window.lineEnd(start);
  if (!window.text.startsWith('/*', start)) return start;
  let depth = 0;
  for (let edge = matchFrom(COMMENT_EDGE, window.text, start); edge; edge = COMMENT_EDGE.exec(window.text)) {
    depth += edge[0] === '/*' ? 1 : -1;
    if (depth === 0) return edge.index + 2;
  }
  return window.unclosed(start, 'comment');
}

function afterDollar(window: Window, start: number): number | undefined {
  const inName = start > window.at && IN_NAME.test(window.text.charAt(start - 1));
  const tag = inName ? undefined : matchFrom(DOLLAR_QUOTE, window.text, start)?.[0];
  return tag ? afterCloser(window, start, tag, tag) : start + 1;
}

function opensEscapeString(text: string, quote: number): boolean {
  const prefix = text[quote - 1];
  return (prefix === 'E' || prefix === 'e') && !IN_NAME.test(text.charAt(quote - 2));
}

/** Refuses the command at `start`, unless it stands between statements and changes nothing. */
function afterCommand(window: Window, start: number, betweenStatements: boolean): number | undefined {
  const end = window.lineEnd(start);
  if (end === undefined) return undefined;
  const line = window.text.slice(start, end);
  if (betweenStatements && HARMLESS_COMMAND.test(line)) return end;
  const name = matchFrom(COMMAND, line, 0)?.[0] ?? line;
  if (name === '\\.') throw window.failure(start, 'This \\. ends no COPY ... FROM stdin.');
  return refuseCommand(window, start, 'psql', name);
}

/** What the words outside parentheses have shown so far. */
interface Outline {
  /** In upper case, each followed by a blank. */
  words: string;
  count: number;
  last: string;
  /** How many `BEGIN ATOMIC` and `CASE` are open. */
  blocks: number;
}

function addWord(outline: Outline, word: string, qualified: boolean): void {
  if (!qualified && outline.last !== 'AS') {
    if (word === 'ATOMIC' && outline.last === 'BEGIN' && ROUTINE.test(outline.words)) outline.blocks++;
    else if (outline.blocks > 0 && word === 'CASE') outline.blocks++;
    else if (outline.blocks > 0 && word === 'END') outline.blocks--;
  }
  outline.words += `${word} `;
  outline.last = word;
  outline.count++;
}

function scanStatement(window: Window, start: number, backslashEscapes: boolean): Found | undefined {
  const { text } = window;
  const outline: Outline = { words: '', count: 0, last: '', blocks: 0 };
  const found = (end: number, next: number): Found => ({
    start,
    end,
    next,
    hasData: COPY_FROM_STDIN.test(outline.words),
    refusesTransaction: REFUSES_TRANSACTION.test(outline.words),
  });
  let pattern = WORD_OR_PUNCTUATION;
  let parentheses = 0;
  for (let at: number | undefined = start; at !== undefined; ) {
    const match: RegExpExecArray | null = matchFrom(pattern, text, at);
    if (!match) return window.ended ? found(text.length, text.length) : undefined;
    const { 0: token, index } = match;
    at = index + token.length;
    if (token === "'") at = afterQuoted(window, index, backslashEscapes || opensEscapeString(text, index));
    else if (token === '(') parentheses++;
    else if (token === ')') parentheses = Math.max(0, parentheses - 1);
    else if (token === '"') at = afterQuoted(window, index, false);
    else if (token === '$') at = afterDollar(window, index);
    else if (token === '--' || token === '/*') at = afterComment(window, index);
    else if (token === '\\') at = afterCommand(window, index, false);
    else if (token === ';') {
      if (parentheses === 0 && outline.blocks === 0) return found(index, at);
      outline.last = token;
    } else if (parentheses === 0) {
      addWord(outline, token.toUpperCase(), text[index - 1] === '.');
      if (outline.count === HEAD_WORDS && !NEEDS_ALL_WORDS.test(outline.words)) pattern = PUNCTUATION;
    }
  }
  return undefined;
}

const scan: Scanner = (window, backslashEscapes) => {
  const start = skipBlanks(window, (offset) => afterComment(window, offset));
  if (start === undefined) return undefined;
  if (window.text.startsWith('PGDMP', start)) {
    throw window.failure(
      start,
      'This is an archive from pg_dump, not SQL.',
      'Name it by itself in `migrations` or `fixtures`.',
    );
  }
  if (window.text[start] !== '\\') return scanStatement(window, start, backslashEscapes);
  const next = afterCommand(window, start, true);
  return next === undefined ? undefined : { next };
};

const TITLE =
  /^--+ *(?:PostgreSQL database (?:cluster )?dump|Adminer\b.* dump|pgAdmin|TablePlus|Dumped by pg_dump)|^ Navicat\b/;
/** Rails and dbmate take the comments out of what pg_dump writes. */
const PREAMBLE =
  /(?<![\s\S])\s*(?:\\restrict \S+\s+)?SET statement_timeout = 0;\n(?:SET .*;\n)+SELECT pg_catalog\.set_config\('search_path', '', false\);/;

/** Scripts as psql reads them. */
export const postgresDialect: Dialect = {
  name: 'postgres',
  scanner: () => scan,
  backslashEscapes: false,
  transactionalDdl: true,
  begin: 'BEGIN',
  commit: 'COMMIT',
  quoteName,
  quoteText,
  currentSchema: 'current_schema()',
  loginSettings: 'SELECT array_agg(s::text)::text FROM pg_catalog.pg_db_role_setting s',
  dumpHeader: new RegExp(`${TITLE.source}|${PREAMBLE.source}`, 'im'),
  verbatimDump: /^--\n-- PostgreSQL database (?:cluster )?dump\n/,
};

const SWITCHES = /\\(?:connect|c|encoding)[ \t]/y;

/** For a dump, whose `\connect` and `\encoding` lines come out as statements. */
export const postgresDumpDialect: Dialect = {
  ...postgresDialect,
  scanner: () => (window, backslashEscapes) => {
    const start = skipBlanks(window, (offset) => afterComment(window, offset));
    const end = start !== undefined && window.text[start] === '\\' ? window.lineEnd(start) : undefined;
    const switches = start !== undefined && end !== undefined && matchFrom(SWITCHES, window.text, start);
    return switches ? { start, end, next: end } : scan(window, backslashEscapes);
  },
};
