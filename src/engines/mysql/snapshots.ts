import type { Database } from '../../base/database.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import type { Reporter } from '../../base/task.ts';
import { quoteName } from '../../sql/quoting/mysql.ts';
import type { Snapshots } from '../capabilities.ts';
import { quoteText } from './connect.ts';
import { exchange } from './exchange.ts';
import { createPrograms, createTables, inCreationOrder, restoreCounters, schemaCreation } from './reset/build.ts';
import { type Column, columnList, type Model, pathOf } from './reset/model.ts';
import { select, withSession } from './reset/session.ts';
import { BYTES, type State, withState } from './states.ts';

/** The content is INSERT statements, each a JSON string on a line. */
interface Notes {
  model: Model;
  accounts: string[];
  grants: string[];
}

const STATEMENT_LENGTH = 2 ** 19;
const SERVER_ACCOUNTS = /^(mysql\.|mariadb\.sys$|healthcheck$|mysql$|PUBLIC$|$)/;

/** Unlike mysqldump's, these literals lose no digit of a float, and no byte of a text. */
function literalOf({ name, type }: Column): string {
  const column = quoteName(name);
  if (BYTES.test(type) || /char|text/i.test(type)) return `CONCAT('x', QUOTE(HEX(${column})))`;
  if (/^(bit|enum|set)$/i.test(type)) return `CAST(CAST(${column} AS UNSIGNED) AS CHAR)`;
  return /^float$/i.test(type) ? `CAST(${column} + 0e0 AS CHAR)` : `QUOTE(CAST(${column} AS CHAR))`;
}

async function writeRows({ model, sourceOf, stream }: State, write: (chunk: Buffer) => void): Promise<void> {
  for (const table of model.tables) {
    const source = sourceOf(table);
    const literals = table.columns.map(
      (column) => `IF(${quoteName(column.name)} IS NULL, 'NULL', ${literalOf(column)})`,
    );
    let values = '';
    function flush(): void {
      const statement = `INSERT INTO ${pathOf(table)} (${columnList(table)}) VALUES ${values.slice(1)}`;
      if (values) write(Buffer.from(`${JSON.stringify(statement)}\n`));
      values = '';
    }
    for await (const row of source ? stream(`SELECT ${literals} FROM ${source}`) : []) {
      if (row.includes(null)) throw new Failure(`A value of ${table.name} is too long for max_allowed_packet.`);
      values += `,(${row})`;
      if (values.length > STATEMENT_LENGTH) flush();
    }
    flush();
  }
}

/** Views and routines run as their definers. The accounts are locked, and so need no password. */
async function accountsOf({ client, mariadb }: State, { user, admin }: Database): Promise<Omit<Notes, 'model'>> {
  const query = `SELECT CAST(user AS CHAR) AS user, CAST(host AS CHAR) AS host, ${mariadb ? "is_role = 'Y'" : '0'} AS role FROM mysql.user`;
  const [accounts, grants]: [string[], string[]] = [[], []];
  for (const row of await select<{ user: string; host: string; role: number }>(client, query)) {
    if (SERVER_ACCOUNTS.test(row.user) || [user.username, admin.username].includes(row.user)) continue;
    const account = Number(row.role) ? quoteName(row.user) : `${quoteText(row.user)}@${quoteText(row.host)}`;
    accounts.push(
      Number(row.role) ? `CREATE ROLE IF NOT EXISTS ${account}` : `CREATE USER IF NOT EXISTS ${account} ACCOUNT LOCK`,
    );
    const lines = (await exchange(client, `SHOW GRANTS FOR ${account}`))[0]?.rows.flat() ?? [];
    grants.push(...lines.map((line) => (line ?? '').replace(/ IDENTIFIED (BY PASSWORD|VIA \w+ USING) '[^']*'/, '')));
  }
  return { accounts, grants };
}

/** The seeded state's templates stay behind, so a table is made from its text alone. */
function portable(model: Model, reporter: Reporter): Model {
  for (const { name, definition } of model.tables) {
    if (!/\?/.test(definition.replace(/ COMMENT[ =]'(?:[^'\\]|''|\\.)*'/g, ''))) continue;
    reporter.warn(
      `The snapshot has ${name} as SHOW CREATE TABLE prints it, where "?" may stand for another character.`,
    );
  }
  return { ...model, tables: model.tables.map((table) => ({ ...table, template: undefined, hasRows: false })) };
}

export const snapshots: Snapshots = {
  dump: (database, name, write, task) =>
    withState(database, name, task, async (state): Promise<Notes> => {
      await writeRows(state, write);
      return { model: portable(state.model, task.reporter), ...(await accountsOf(state, database)) };
    }),

  load: (database, _name, content, notes, task) =>
    withSession(database, task, async ({ client }) => {
      const { model, accounts, grants } = notes as Notes;
      for (const schema of model.schemas) {
        await client.query(`DROP DATABASE IF EXISTS ${quoteName(schema.name)}; ${schemaCreation(schema)}`);
      }
      await createTables(client, model, task.reporter);
      for (let start = 0; start < content.length; ) {
        const end = content.indexOf('\n', start) + 1 || content.length;
        await exchange(client, JSON.parse(content.toString('utf8', start, end)));
        start = end;
      }
      await restoreCounters(client, model);
      for (const statement of accounts) await client.query(statement);
      await createPrograms(client, model, inCreationOrder(model.programs), task.reporter);
      // A grant may name a table that only another of the snapshot's states has.
      for (const statement of grants) {
        await client.query(statement).catch((error) => task.reporter.debug(`${statement}: ${messageOf(error)}`));
      }
    }),
};
