import type { Work } from './in-order.ts';
import type { Part } from './part.ts';
import { runAsOneQuery, runInTransaction } from './transactions.ts';

/**
 * The work of a tool that sends a file as one query and then records it. With `advice`, on how a file does without one,
 * both are in a transaction of the tool's.
 */
export function wholeFile(part: Part, record: (table: string) => string, advice: string | undefined): Work {
  return {
    parts: [part],
    run: (session, table, task) =>
      advice
        ? runInTransaction(session, [part], task, { advice, record: record(table) })
        : runAsOneQuery(session, part, task, record(table)),
  };
}
