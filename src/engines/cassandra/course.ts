import type { Database } from '../../base/database.ts';

/** What the scripts of one start have done so far. */
export interface Course {
  /** Whether one has made the configured keyspace, in place of dbrig's. */
  ownKeyspace?: boolean;
  /** Whether one has run an UPDATE, which makes rows that differ from inserted ones. */
  updated?: boolean;
}

const courses = new WeakMap<Database, Course>();

export function courseOf(database: Database): Course {
  const course = courses.get(database) ?? {};
  courses.set(database, course);
  return course;
}
