import type { RowDataPacket } from 'mysql2';
import { decodeKeepingBytes } from '../../../text/raw-bytes.ts';
import type { Client } from '../connect.ts';
import { type Named, type Program, pathOf } from './model.ts';

type Shown = Record<string, string | undefined>;

/** Reads the server's bytes unconverted, since a definition may hold binary literals, or be in another character set. */
export async function showCreate(client: Client, kind: string, path: string): Promise<Shown & { definition: string }> {
  const sql = `SET character_set_results = binary; SHOW CREATE ${kind} ${path}; SET character_set_results = utf8mb4`;
  const [answers] = await client.query<RowDataPacket[][]>({ sql, typeCast: false }).catch(async (error) => {
    await client.query('SET character_set_results = utf8mb4');
    throw error;
  });
  const values = Object.entries(answers[1]?.[0] ?? {}).map(([name, bytes]) => [
    name,
    bytes && decodeKeepingBytes(bytes),
  ]);
  const definition = values.find(([column]) => /^(Create |SQL Original)/.test(column))?.[1];
  if (!definition) throw new Error(`The server does not show the definition of ${path}.`);
  return { ...Object.fromEntries(values), definition };
}

export async function readProgram(client: Client, kind: string, { schema, name }: Named): Promise<Program> {
  const shown = await showCreate(client, kind, pathOf({ schema, name }));
  return {
    ...{ schema, name, kind },
    definition: shown.definition,
    sqlMode: shown.sql_mode ?? '',
    characterSet: shown.character_set_client ?? 'utf8mb4',
    collation: shown.collation_connection ?? 'utf8mb4_general_ci',
    schemaCollation: shown['Database Collation'],
    timeZone: shown.time_zone ?? 'SYSTEM',
  };
}
