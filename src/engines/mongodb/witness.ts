import type { Witness } from '../witness.ts';
import { withDatabase } from './connect.ts';

export const witness: Witness = {
  reader: (report) => (line) => {
    const exhausted = /too many open connections/.test(line);
    if (!exhausted && !/"s":"[EF]"|^\S+ [EF] /.test(line)) return;
    const message = /"msg":"((?:[^"\\]|\\.)*)"/.exec(line)?.[1] ?? line.replace(/^.*?\] /, '');
    report({ kind: exhausted ? 'no connections left' : 'error', message });
  },

  ask: ({ admin }, { signal }) =>
    withDatabase({ ...admin, database: 'admin' }, signal, async (db) => {
      const pipeline = [
        { $currentOp: { allUsers: true, idleSessions: true } },
        { $match: { $or: [{ transaction: { $exists: true } }, { waitingForLock: true }] } },
      ];
      const sessions = (await db.aggregate(pipeline).toArray()).map((operation) => ({
        id: String(operation.client ?? operation.desc),
        doing: operation.waitingForLock ? 'waits for a lock' : 'is in a transaction',
        seconds: Number(operation.transaction?.timeOpenMicros ?? operation.microsecs_running ?? 0) / 1e6,
      }));
      return { incidents: [], sessions };
    }),

  blindSpot: 'This server does not log failed commands, so errors such as a duplicate key are missing here.',
};
