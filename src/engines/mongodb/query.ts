import { BSON, type Db } from 'mongodb';
import { Failure, messageOf } from '../../base/errors.ts';
import { parseJson } from '../../datasets/formats/parse-json.ts';
import type { Tree } from '../../datasets/formats/tree.ts';
import type { Queries, QueryResult } from '../capabilities.ts';
import { allExactly } from './collections.ts';
import { addressed, type Command, commandsIn, explained, runCommand } from './commands.ts';
import { withDatabase } from './connect.ts';
import { decode, exactText } from './documents.ts';
import type { Fields } from './extended-json.ts';

const CURSOR_COMMAND = /^(find|aggregate|listCollections|listIndexes)$/;
const BOOKKEEPING = /^(\$clusterTime|operationTime|opTime|electionId)$/;

/** JSON that was given on the command line, and so has no file. */
export function parseArgument(text: string, example: string): Tree {
  try {
    return parseJson(text, '');
  } catch (cause) {
    throw new Failure(messageOf(cause), { hint: `MongoDB takes a document, such as ${example}.`, cause });
  }
}

async function documentsFrom(db: Db, given: Command): Promise<Fields[]> {
  const [target, command] = addressed(db, given);
  const name = Object.keys(command)[0] ?? '';
  if (!CURSOR_COMMAND.test(name) || command.explain) {
    const reply = decode(BSON.serialize(await runCommand(target, command)));
    return [new Map([...reply].filter(([field]) => !BOOKKEEPING.test(field)))];
  }
  const complete = name === 'aggregate' ? { ...command, cursor: command.cursor ?? {} } : command;
  return allExactly(target.runCursorCommand(complete, { raw: true })).catch((error) => {
    throw explained(error, command, undefined);
  });
}

function tableOf(documents: Fields[]): QueryResult {
  const columns = [...new Set(documents.flatMap((document) => [...document.keys()]))];
  const cell = (value: unknown = null): string | null =>
    value === null || typeof value === 'string' ? value : exactText(value);
  return { columns, rows: documents.map((document) => columns.map((name) => cell(document.get(name)))) };
}

export const queries: Queries = {
  async query(database, text, task) {
    const commands = commandsIn(parseArgument(text, '{"find": "users", "filter": {"name": "Ada"}}'));
    return withDatabase(database.user, task.signal, async (db) => {
      const results: QueryResult[] = [];
      for (const command of commands) results.push(tableOf(await documentsFrom(db, command)));
      return results;
    });
  },
};
