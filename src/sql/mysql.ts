import type { Dialect, Found, Scanner } from './dialect.ts';
import { quoteAsHex, quoteName } from './quoting/mysql.ts';
import { afterCloser, afterQuoted, matchFrom, refuseCommand, skipBlanks } from './tokens.ts';
import type { Window } from './window.ts';

/** MariaDB's dumps begin with a command for its own client, inside a comment that no server runs. */
const SANDBOX = /\/\*M?!999999\\-/y;
const VERSIONED = /\/\*M?!/y;
const CLIENT_COMMAND =
  /(delimiter|use|source|system|connect|charset|tee|notee|pager|nopager|prompt|warnings|nowarning|status|quit|exit|go|ego)(?=[\s;]|$)/iy;
const DELIMITER_ARGUMENT = /^\s+(?:(['"`])(.+?)\1|(\S+))/;
const COMPOUND = /\b(?:PROCEDURE|FUNCTION|TRIGGER|EVENT|PACKAGE|ATOMIC)\b|^(?:IF|CASE|WHILE|FOR|LOOP|REPEAT)\b/i;
/** The keyword of a routine follows at most its definer and some comments. */
const COMPOUND_HEAD_LENGTH = 500;

interface Delimiter {
  text: string;
  /** Finds it, or anything that can hide it. */
  tokens: RegExp;
}

function delimiterOf(text: string): Delimiter {
  const escaped = text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
  return { text, tokens: new RegExp(`${escaped}|['"\`#\\\\]|--(?=\\s|$)|/\\*|\\*(?=/)`, 'g') };
}

const SEMICOLON = delimiterOf(';');

/** A versioned comment is SQL, so it does not count. */
function afterComment(window: Window, start: number): number | undefined {
  const { text } = window;
  if (text[start] === '#' || text.startsWith('--', start)) return window.lineEnd(start);
  if (!text.startsWith('/*', start)) return start;
  if (matchFrom(VERSIONED, text, start) && !matchFrom(SANDBOX, text, start)) return start;
  return afterCloser(window, start, '/*', '*/');
}

function scanStatement(window: Window, start: number, delimiter: Delimiter, escapes: boolean): Found | undefined {
  const { text } = window;
  let versioned: number | undefined;
  for (let at: number | undefined = start; at !== undefined; ) {
    const match: RegExpExecArray | null = matchFrom(delimiter.tokens, text, at);
    if (!match && versioned !== undefined) return window.unclosed(versioned, 'comment');
    if (!match) return window.ended ? { start, end: text.length, next: text.length } : undefined;
    const { 0: token, index } = match;
    at = index + token.length;
    if (versioned !== undefined && text.startsWith('*/', index)) {
      versioned = undefined;
      at = index + 2;
    } else if (token === delimiter.text) {
      if (versioned !== undefined) continue;
      const head = text.slice(start, Math.min(index, start + COMPOUND_HEAD_LENGTH));
      return { start, end: index, next: at, mayContinue: token === ';' && COMPOUND.test(head) };
    } else if (token === "'" || token === '"' || token === '`') {
      at = afterQuoted(window, index, escapes && token !== '`');
    } else if (token === '\\') {
      const letter = text.charAt(index + 1);
      if (letter === 'g' || letter === 'G') return { start, end: index, next: index + 2 };
      if (letter === '' && !window.ended) return undefined;
      // \N is the server's other spelling of NULL.
      if (letter !== 'N') refuseCommand(window, index, 'mysql', `\\${letter}`.trim());
    } else if (token !== '*') {
      at = afterComment(window, index);
      if (at === index) [versioned, at] = [index, index + 2];
    }
  }
  return undefined;
}

function scanner(): Scanner {
  let delimiter = SEMICOLON;
  return (window, backslashEscapes) => {
    const { text } = window;
    const start = skipBlanks(window, (at) => (text.startsWith(delimiter.text, at) ? at : afterComment(window, at)));
    if (start === undefined) return undefined;
    const command = matchFrom(CLIENT_COMMAND, text, start)?.[0].toLowerCase();
    if (command === undefined) return scanStatement(window, start, delimiter, backslashEscapes);

    const end = window.lineEnd(start);
    if (end === undefined) return undefined;
    const rest = text.slice(start + command.length, end);
    if (command === 'use') {
      // To the client, USE is a command that needs no delimiter.
      const endsWithLine = rest.trim() !== '' && !rest.includes(delimiter.text);
      return endsWithLine ? { start, end, next: end } : scanStatement(window, start, delimiter, backslashEscapes);
    }
    if (command !== 'delimiter') refuseCommand(window, start, 'mysql', command);
    const [, , quoted, bare] = DELIMITER_ARGUMENT.exec(rest) ?? [];
    const chosen = quoted ?? bare;
    if (chosen === undefined) throw window.failure(start, 'DELIMITER needs a blank and then the new delimiter.');
    delimiter = delimiterOf(chosen);
    return { next: end };
  };
}

const MISSING_DEFINER = `
  SELECT definer FROM (
    SELECT definer FROM information_schema.triggers WHERE event_object_schema = DATABASE()
    UNION SELECT definer FROM information_schema.views WHERE table_schema = DATABASE() AND security_type = 'DEFINER'
    UNION SELECT definer FROM information_schema.routines WHERE routine_schema = DATABASE() AND security_type = 'DEFINER'
  ) AS definers
  WHERE CAST(definer AS BINARY) NOT IN (SELECT CAST(CONCAT(user, '@', host) AS BINARY) FROM mysql.user) LIMIT 1`;

const TITLE =
  /^(?:--+|#) *(?:(?:MySQL|MariaDB) dump|phpMyAdmin SQL Dump|Adminer\b.* dump|Dump created by MySQL pump|HeidiSQL|TablePlus|Sequel (?:Pro|Ace))|^ Navicat\b/;
/** How a dump starts with --skip-comments, which Rails and Laravel use, or with --compact. */
const PREAMBLE =
  /(?<![\s\S])\s*(?:\/\*M?!999999\\-.*\s+)?(?:\/\*!\d+ SET @(?:OLD_(?:CHARACTER_SET_CLIENT|TIME_ZONE)|saved_cs_client)\b|SET @MYSQLDUMP_TEMP_LOG_BIN\b)/;

/** Scripts as the mysql and mariadb clients read them. */
export const mysqlDialect: Dialect = {
  name: 'mysql',
  scanner,
  backslashEscapes: true,
  transactionalDdl: false,
  begin: 'SET autocommit = 0',
  commit: 'COMMIT; SET autocommit = 1',
  quoteName,
  quoteText: quoteAsHex,
  currentSchema: 'DATABASE()',
  missingDefiner: MISSING_DEFINER,
  dumpHeader: new RegExp(`${TITLE.source}|${PREAMBLE.source}`, 'im'),
  // In the excepted character sets a byte of a character can look like a backslash, so they must be decoded first.
  binaryDump: /^\/\*!\d+ SET NAMES (?!sjis|cp932|gbk|gb18030|big5)/m,
};
