import { baselineName } from '../../baseline.ts';
import { createKeyspace } from '../administration.ts';
import type { Session } from '../connect.ts';

// A write may be half a segment of the commit log at most.
const PART_LENGTH = 2 ** 20;

/** JSON values by name, in a keyspace of dbrig's own. */
export interface Store {
  create(): Promise<void>;
  put(name: string[], value: unknown): Promise<void>;
  get<T>(name: string[]): Promise<T | undefined>;
}

export function storeOf({ run }: Session, database: string): Store {
  const keyspace = baselineName(database);
  return {
    async create() {
      await run(createKeyspace(keyspace));
      await run(
        `CREATE TABLE ${keyspace}.kept (name text, part int, parts int, content blob, PRIMARY KEY (name, part))`,
      );
    },
    async put(name, value) {
      const content = Buffer.from(JSON.stringify(value));
      const parts = Math.ceil(content.length / PART_LENGTH);
      // The first part says how many count, so it comes last.
      for (let part = parts - 1; part >= 0; part--) {
        const piece = content.subarray(part * PART_LENGTH, (part + 1) * PART_LENGTH);
        await run(`INSERT INTO ${keyspace}.kept (name, part, parts, content) VALUES (?, ?, ?, ?)`, [
          name.join('/'),
          part,
          parts,
          piece,
        ]);
      }
    },
    async get(name) {
      const { rows } = await run(`SELECT parts, content FROM ${keyspace}.kept WHERE name = ?`, [name.join('/')]);
      const pieces = rows.slice(0, rows[0]?.parts).map((row) => row.content);
      return rows.length > 0 ? JSON.parse(Buffer.concat(pieces).toString()) : undefined;
    },
  };
}
