import type { Database } from '../base/database.ts';
import type { Task } from '../base/task.ts';
import { compareSides, type Side } from '../datasets/diff.ts';
import type { Contents } from './capabilities.ts';

/** Lends the seeded state, and the present one of the database `name`. */
export type WithSides = <T>(
  database: Database,
  name: string,
  task: Task,
  use: (seeded: Side, now: Side) => Promise<T>,
) => Promise<T>;

export function contentsBy(withSides: WithSides): Contents {
  return {
    diff: (database, name, task) =>
      withSides(database, name, task, async (seeded, now) =>
        (await compareSides(seeded, now, true)).map(([changes]) => changes),
      ),
    count: (database, task) =>
      withSides(database, database.spec.database, task, async (seeded, now) =>
        (await compareSides(seeded, now, false)).map(([, counts]) => counts),
      ),
  };
}
