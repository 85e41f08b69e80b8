import type { Place } from '../base/errors.ts';
import { countLines } from '../text/lines.ts';
import type { DialectName } from './dialect.ts';
import { intercepted, placeIn, type SqlEngine, type SqlSession, type Statement } from './session.ts';

interface Spellings {
  /** Matches a reading of the clock. */
  reads: RegExp;
  /** Matches a field of COPY data that a column of dates would take for one. */
  inData?: RegExp;
  /** A query for the name and the text of each routine and view. */
  programs: string;
  /** A query for the quoted name of a table and an expression that it computes for a new row. */
  computed: string;
}

const SPELLINGS: Record<DialectName, Spellings> = {
  postgres: {
    reads:
      /\b(?:now|(?:clock|statement|transaction)_timestamp|timeofday|uuidv7|uuid_generate_v1\w*)"?\s*\(|\b(?:current_(?:timestamp|date|time)|localtime(?:stamp)?)\b|\bage\s*\((?:[^(),]|\([^()]*\))*\)|'\s*(?:now|today|tomorrow|yesterday)(?:\s+[\d:.]+|\s+allballs)?\s*'/i,
    inData: /(?<=^|[\t,])(?:now|today|tomorrow|yesterday)(?: [\d:.]+)?(?=$|[\t,])/im,
    programs: `
      SELECT proname, CASE WHEN prosrc = '' THEN pg_get_functiondef(oid) ELSE prosrc END FROM pg_proc
      WHERE oid >= 16384 AND prolang NOT IN (12, 13)
      UNION ALL SELECT relname, pg_get_viewdef(oid) FROM pg_class WHERE oid >= 16384 AND relkind IN ('v', 'm')`,
    computed: `
      SELECT adrelid::regclass::text, pg_get_expr(adbin, adrelid) FROM pg_attrdef
      UNION ALL SELECT tgrelid::regclass::text, prosrc FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid WHERE NOT tgisinternal`,
  },
  mysql: {
    reads:
      /\b(?:now|curdate|curtime|sysdate)\s*\(|\bunix_timestamp\s*\(\s*\)|\b(?:current_(?:timestamp|date|time)|utc_(?:timestamp|date|time)|localtime(?:stamp)?)\b|@@(?:session\.)?timestamp\b/i,
    programs: `
      SELECT routine_name, routine_definition FROM information_schema.routines WHERE routine_schema <> 'sys' AND routine_schema <> 'mysql'
      UNION ALL SELECT table_name, view_definition FROM information_schema.views WHERE table_schema = DATABASE()`,
    computed: `
      SELECT CONCAT('\`', REPLACE(table_name, '\`', '\`\`'), '\`'), column_default FROM information_schema.columns
      WHERE table_schema = DATABASE() AND column_default LIKE '%(%'
      UNION ALL SELECT CONCAT('\`', REPLACE(event_object_table, '\`', '\`\`'), '\`'), action_statement
      FROM information_schema.triggers WHERE trigger_schema = DATABASE()`,
  },
};

/** These keep an expression for later, and do not evaluate it. */
const DEFINES =
  /^(?:\/\*M?!\d*\s*)?(?:CREATE\b(?![^(]*\b(?:TABLE|MATERIALIZED)\b[^(]*\b(?:AS|SELECT)\b)|ALTER\b(?![^;]*\b(?:ADD|USING)\b)|COMMENT\b|GRANT\b|REVOKE\b|DROP\b)/i;
const DEFINED_NAME = /\b(?:FUNCTION|PROCEDURE|VIEW)\s+(?:\S+\.)?["`]?([\w$]+)/i;
/** A column that only notes when its row was made, as most tables have, is no reason to run fixtures at every start. */
const CALCULATES = /\binterval\b|\b(?:date_add|adddate|timestampadd|date_sub)\b|(?:\(\)|current_date)\s*\)?\s*[+-]/i;

export interface ClockWatch {
  /** Its sessions are watched. */
  engine: SqlEngine;
  /** Call it before any fixture has run, and the function that it returns after the last. */
  survey(session: SqlSession): Promise<(after: SqlSession, place: Place) => Promise<void>>;
  /** Where a fixture first read the clock. */
  place(): Place | undefined;
}

export function watchClock(engine: SqlEngine): ClockWatch {
  const { reads, inData, programs, computed } = SPELLINGS[engine.dialect.name];
  const readers = new Set<string>();
  let calls: RegExp | undefined;
  let found: Place | undefined;

  const offsetIn = (text: string): number => Math.max(text.search(reads), calls ? text.search(calls) : -1);
  function addReader(name: string): void {
    readers.add(name.replace(/[^\w\x80-\uffff]/g, '\\$&'));
    calls = new RegExp(`(?<![\\w$])(?:${[...readers].join('|')})(?![\\w$])`, 'i');
  }

  async function* watchedData({ line, chunks }: NonNullable<Statement['data']>, file: string): AsyncIterable<string> {
    let at = line;
    for await (const chunk of chunks) {
      const offset = found || !inData || !/now|to[dm]|yest/i.test(chunk) ? -1 : chunk.search(inData);
      if (offset !== -1) found = { file, line: at + countLines(chunk, 0, offset) };
      at += countLines(chunk);
      yield chunk;
    }
  }

  async function watch(statement: Statement): Promise<Statement> {
    const { text, place, data } = statement;
    if (found || !place) return statement;
    const offset = offsetIn(text);
    const name =
      offset !== -1 && DEFINES.test(text) ? (DEFINED_NAME.exec(text.slice(0, offset))?.[1] ?? '') : undefined;
    if (name) addReader(name);
    if (offset !== -1 && (name === undefined || (!name && CALCULATES.test(text)))) found = placeIn(statement, offset);
    return data ? { ...statement, data: { ...data, chunks: watchedData(data, place.file) } } : statement;
  }

  async function survey(session: SqlSession): ReturnType<ClockWatch['survey']> {
    const select = async (on: SqlSession, text: string): Promise<string[][]> =>
      ((await on.execute({ text }))[0]?.rows ?? []).map((row) => row.map((value) => value ?? ''));
    // A program that uses one which reads the clock does so too.
    for (let rest = await select(session, programs), before = -1; rest.length !== before; ) {
      before = rest.length;
      rest = rest.filter(([name = '', text = '']) => offsetIn(text) === -1 || addReader(name));
    }
    const timed = (await select(session, computed)).filter(
      ([, text = '']) => (reads.test(text) && CALCULATES.test(text)) || calls?.test(text),
    );
    const sizes = [...new Set(timed.map(([table]) => `(SELECT count(*) FROM ${table})`))];
    const measure = async (on: SqlSession): Promise<string> =>
      sizes.length > 0 ? String(await select(on, `SELECT ${sizes}`)) : '';
    const first = await measure(session);
    return async (after, place) => {
      if ((await measure(after).catch(() => undefined)) !== first) found ??= place;
    };
  }

  return {
    engine: { ...engine, open: async (login, signal) => intercepted(await engine.open(login, signal), watch) },
    survey,
    place: () => found,
  };
}
