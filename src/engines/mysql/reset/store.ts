import type { ResultSetHeader } from 'mysql2/promise';
import { codeOf } from '../../../base/errors.ts';
import { quoteName } from '../../../sql/quoting/mysql.ts';
import { baselineName, noBaseline } from '../../baseline.ts';
import type { Client } from '../connect.ts';
import { inspect } from './inspect.ts';
import { copyOf, insertSeeded, type Model, pathOf, type Table } from './model.ts';
import { type Session, select } from './session.ts';
import { keepTemplate } from './templates.ts';

/** Keeps each statement well below the smallest default max_allowed_packet. */
const PART_BYTES = 512 * 1024;
const SEQUENCE_RAN_OUT = 4084;

/** A sequence's row does not show the values that the server has cached. Writing the row back empties that cache. */
async function returnCachedValues(client: Client, model: Model, sequence: Table): Promise<void> {
  const draw = `UPDATE ${copyOf(model, sequence)} SET next_not_cached_value = NEXTVAL(${pathOf(sequence)})`;
  await client.query(draw).catch((error) => {
    if (error.errno !== SEQUENCE_RAN_OUT) throw error;
  });
  await client.query(insertSeeded(model, sequence));
}

/** MyISAM tables are the quickest to create and fill, and take no more room than their rows. */
async function copyRows(client: Client, model: Model, table: Table): Promise<void> {
  // MyISAM packs a BIT among a row's null flags, and MySQL 8 reads that wrongly in a join.
  const values = table.columns.map(({ name, type }) =>
    /^bit$/i.test(type) ? `CAST(${quoteName(name)} AS UNSIGNED) AS ${quoteName(name)}` : quoteName(name),
  );
  const create = (engine: string): Promise<[ResultSetHeader, unknown]> =>
    client.query<ResultSetHeader>(
      `CREATE TABLE ${copyOf(model, table)} ENGINE = ${engine} SELECT ${values.join(', ')} FROM ${pathOf(table)}`,
    );
  const [result] = await create('MyISAM').catch(() => create('InnoDB'));
  table.size = Number(result.affectedRows);
  if (table.kind === 'sequence') await returnCachedValues(client, model, table);
}

/** Lets a reset match rows by key. A key that cannot be indexed whole is given up, and its table is written anew. */
async function indexCopy(client: Client, model: Model, table: Table): Promise<void> {
  try {
    await client.query(`ALTER TABLE ${copyOf(model, table)} ADD INDEX (${table.key.map(quoteName).join(', ')})`);
  } catch {
    table.key = [];
  }
}

async function writeModel(client: Client, model: Model): Promise<void> {
  const store = quoteName(model.store);
  const bytes = Buffer.from(JSON.stringify(model));
  await client.query(`CREATE TABLE ${store}.draft (part INT PRIMARY KEY, content MEDIUMBLOB NOT NULL)`);
  for (let start = 0; start < bytes.length; start += PART_BYTES) {
    await client.query(`INSERT INTO ${store}.draft VALUES (?, ?)`, [start, bytes.subarray(start, start + PART_BYTES)]);
  }
  // A store that has a model is whole.
  await client.query(`RENAME TABLE ${store}.draft TO ${store}.model`);
}

/** Copies the definitions and rows of the databases, of which the first is the main one, into a store of its own. */
export async function keepModel(session: Session, names: [string, ...string[]], forReset: boolean): Promise<Model> {
  const { client } = session;
  const model = await inspect(client, names, baselineName(names[0]));
  await client.query(`DROP DATABASE IF EXISTS ${quoteName(model.store)}`);
  await client.query(`CREATE DATABASE ${quoteName(model.store)} CHARACTER SET utf8mb4`);
  for (const table of model.tables.filter(({ hasRows }) => hasRows)) {
    await copyRows(client, model, table);
    if (forReset && table.key.length > 0) await indexCopy(client, model, table);
  }
  for (const table of model.tables) await keepTemplate(session, model, table);
  await writeModel(client, model);
  return model;
}

export async function readModel(client: Client, database: string): Promise<Model> {
  const query = `SELECT content FROM ${quoteName(baselineName(database))}.model ORDER BY part`;
  const parts = await select<{ content: Buffer }>(client, query).catch((error) => {
    if (codeOf(error) === 'ER_NO_SUCH_TABLE' || codeOf(error) === 'ER_BAD_DB_ERROR') return [];
    throw error;
  });
  const model = parts.length > 0 && JSON.parse(Buffer.concat(parts.map((part) => part.content)).toString());
  // Another release keeps less.
  if (!model || model.lowersNames === undefined) throw noBaseline(database);
  return model;
}
