import type { Client } from '../connect.ts';
import { type Model, pathOf } from './model.ts';
import { inEachSchema, select } from './session.ts';

/** A foreign key that changes its own table's rows when the parent's change. The server counts no write for that. */
export interface Cascade {
  child: string;
  parent: string;
}

export async function readCascades(client: Client, model: Model): Promise<Cascade[]> {
  type Row = Record<'schema' | 'name' | 'parentSchema' | 'parent', string>;
  const rules = (schema: string): string => `
    SELECT constraint_schema AS \`schema\`, table_name AS name, unique_constraint_schema AS parentSchema,
      referenced_table_name AS parent
    FROM information_schema.referential_constraints WHERE constraint_schema = ${schema}
      AND (update_rule NOT IN ('RESTRICT', 'NO ACTION') OR delete_rule NOT IN ('RESTRICT', 'NO ACTION'))`;
  return (await select<Row>(client, inEachSchema(model.schemas, rules))).map((row) => ({
    child: pathOf(row),
    parent: pathOf({ schema: row.parentSchema, name: row.parent }),
  }));
}

/** The paths of the tables that a change to any of `parents` can cascade to. */
export function reachedFrom(parents: string[], cascades: Cascade[]): Set<string> {
  const childrenOf = (path: string): string[] => cascades.filter((c) => c.parent === path).map((c) => c.child);
  const reached = new Set(parents.flatMap(childrenOf));
  for (const path of reached) for (const child of childrenOf(path)) reached.add(child);
  return reached;
}
