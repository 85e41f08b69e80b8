import type { Database } from '../../base/database.ts';
import { displayPath, Failure, messageOf } from '../../base/errors.ts';
import { count } from '../../base/format.ts';
import { didYouMean } from '../../base/suggest.ts';
import { readDataSet } from '../../datasets/files.ts';
import type { Part, ReadContext, Row } from '../../datasets/part.ts';
import type { Fixtures } from '../capabilities.ts';
import { type FileKind, filesOfKind } from '../file-kinds.ts';
import { type Column, fullName, hasCounters, isKey, keyspacesOf, type Table, tablesOf } from './catalogue.ts';
import { concurrently, type Session, type Type, withSession } from './connect.ts';
import { quoteName, type Statement } from './cql.ts';
import { isInternal } from './rules.ts';
import { runScript } from './run.ts';
import { CQL_FILES, readScript } from './scripts.ts';
import { counterOf, jsonFor } from './values.ts';

const FIXTURES: FileKind = {
  ending: /\.(cql|ya?ml|jsonl?|ndjson|[ct]sv)(\.(?:gz|xz|zst))?$/i,
  hint: 'Cassandra fixtures end in .cql, .yml, .yaml, .json, .jsonl, .csv or .tsv.',
};

/** CQL folds a name to lower case unless it is quoted. */
const named = <T>(things: Map<string, T>, name: string): T | undefined =>
  things.get(name) ?? things.get(name.toLowerCase());

/** Every table under `keyspace.table`, and those of the configured keyspace under their own names too. */
async function tablesByName(session: Session, home: string): Promise<Map<string, Table>> {
  const keyspaces = (await keyspacesOf(session)).filter((name) => !isInternal(name));
  const tables = (await Promise.all(keyspaces.map((name) => tablesOf(session, name)))).flat();
  return new Map(
    tables.flatMap((table) =>
      [`${table.keyspace}.${table.name}`, ...(table.keyspace === home ? [table.name] : [])].map(
        (name) => [name, table] as const,
      ),
    ),
  );
}

function statementFor(table: Table, columns: Column[]): string {
  const names = columns.map(({ name }) => quoteName(name));
  if (!hasCounters(table)) {
    return `INSERT INTO ${fullName(table)} (${names}) VALUES (${names.map(() => 'fromJson(?)')})`;
  }
  const [counters, keys] = [names.filter((_, at) => !isKey(columns[at] as Column)), columns.filter(isKey)];
  const conditions = keys.map(({ name }) => `${quoteName(name)} = fromJson(?)`).join(' AND ');
  return `UPDATE ${fullName(table)} SET ${counters.map((name) => `${name} = ${name} + ?`)} WHERE ${conditions}`;
}

async function loadPart({ run }: Session, table: Table, part: Part): Promise<number> {
  const { file } = part.place;
  const own = new Map(table.columns.map((column) => [column.name, column]));
  const types = new Map(
    (await run(`SELECT * FROM ${fullName(table)} LIMIT 1`)).columns.map(({ name, type }) => [name, type]),
  );
  const columns = part.columns.map(({ name, line }) => {
    const column = named(own, name);
    if (column) return column;
    throw new Failure(`${table.name} has no column "${name}".${didYouMean(name, [...own.keys()])}`, {
      place: { file, line },
    });
  });
  const lines = new Map<string, number>();
  async function write({ values, line }: Row): Promise<void> {
    const given = columns.flatMap((column, at) =>
      values[at] === undefined || (values[at] === null && column.type === 'counter')
        ? []
        : [{ column, value: values[at] }],
    );
    given.sort((a, b) => Number(isKey(a.column)) - Number(isKey(b.column)));
    let where = table.name;
    try {
      const bound = given.map(({ column, value }) => {
        where = `${table.name}.${column.name}`;
        const json = jsonFor(value, types.get(column.name) as Type);
        return column.type === 'counter' ? counterOf(String(json)) : JSON.stringify(json);
      });
      where = table.name;
      const key = String(bound.slice(given.findIndex(({ column }) => isKey(column))));
      // The server would merge the two rows.
      if (lines.has(key)) throw new Failure(`This row has the primary key of the one on line ${lines.get(key)}.`);
      lines.set(key, line);
      await run(
        statementFor(
          table,
          given.map(({ column }) => column),
        ),
        bound,
      );
    } catch (cause) {
      throw new Failure(`${where}: ${messageOf(cause)}`, { place: { file, line }, cause });
    }
  }
  let total = 0;
  for await (const rows of part.rows()) {
    await concurrently(rows, write);
    total += rows.length;
  }
  return total;
}

async function loadFile(session: Session, { spec }: Database, file: string, context: ReadContext): Promise<number> {
  const tables = await tablesByName(session, spec.database);
  const columnsOf = (name: string): string[] | undefined => named(tables, name)?.columns.map((column) => column.name);
  let total = 0;
  for (const part of await readDataSet(file, { ...context, columnsOf })) {
    const table = named(tables, part.table);
    if (!table) {
      const guess = didYouMean(part.table, [...tables.keys()]);
      throw new Failure(`The keyspace ${spec.database} has no table "${part.table}".${guess}`, { place: part.place });
    }
    total += await loadPart(session, table, part);
  }
  return total;
}

export const fixtures: Fixtures = {
  async planFixtures(spec, reporter) {
    const files = filesOfKind(spec.fixtures, FIXTURES, reporter);
    const scripts = new Map<string, Statement[]>();
    for (const file of files) if (CQL_FILES.ending.test(file)) scripts.set(file, await readScript(file, spec));
    return {
      files,
      run: (database, task) =>
        withSession(database.user, task.signal, async (session) => {
          for (const file of files) {
            const script = scripts.get(file);
            if (script) await runScript(session, database, script);
            const done = script
              ? `Ran ${count(script.length, 'statement')}`
              : `Loaded ${count(await loadFile(session, database, file, { ...task, reading: spec.reading }), 'row')}`;
            task.reporter.info(`${done} from ${displayPath(file)}`);
          }
        }),
    };
  },
};
