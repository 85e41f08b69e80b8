import type { SqlSession } from './session.ts';

export const BEGIN = /^(?:BEGIN(?:\s+(?:WORK|TRANSACTION))?|START\s+TRANSACTION)(?:\s+(?:ISOLATION|READ|WITH)\b.*)?$/is;
const COMMIT = /^(?:COMMIT|END)(?:\s+(?:WORK|TRANSACTION))?$/i;
const ROLLBACK = /^(?:ROLLBACK|ABORT)(?:\s+(?:WORK|TRANSACTION))?$/i;

/** A view of a session that is in a transaction, in which a script's own transactions are savepoints. */
export function nestedSession(session: SqlSession): SqlSession {
  let open = false;
  return {
    ...session,
    inTransaction: () => open,
    async execute(statement) {
      if (BEGIN.test(statement.text)) {
        open = true;
        return session.execute({ ...statement, text: 'SAVEPOINT dbrig_script' });
      }
      const rollsBack = ROLLBACK.test(statement.text);
      if (!rollsBack && !COMMIT.test(statement.text)) return session.execute(statement);
      const undo = open && rollsBack;
      open = false;
      return undo ? session.execute({ ...statement, text: 'ROLLBACK TO SAVEPOINT dbrig_script' }) : [];
    },
  };
}
