import { randomUUID } from 'node:crypto';
import { Failure } from '../../base/errors.ts';
import { checkedWhole, ledger, type Marks } from '../../sql/dumps.ts';
import { literal } from '../../sql/quoting/mysql.ts';
import { runScript } from '../../sql/run.ts';
import { openScript } from '../../sql/script-file.ts';
import {
  type Dumps,
  type Loading,
  type Rows,
  type SqlSession,
  type Statement,
  selectValue,
  withSession,
} from '../../sql/session.ts';
import { account, PLAIN_MODE } from './renewal.ts';

const MARKS: Marks = {
  opening: /^-- (?:MySQL|MariaDB) dump [\s\S]*@OLD_SQL_MODE/m,
  closing: /^-- Dump completed|SET SQL_MODE=@OLD_SQL_MODE/m,
  untouched: /^/,
};

const HEAD_LENGTH = 600;
const PART = "`(?:[^`]|``)*`|'[^']*'|[\\w%.-]+";
const DEFINER = new RegExp(`(?<=^(?:CREATE|ALTER)\\b[^'"\`(]*)\\bDEFINER\\s*=\\s*(${PART})@(${PART})`);
const REPLICATION =
  /^(?:SET\s+(?:@@GLOBAL\.|GLOBAL\s+)gtid_|SET\s+(?:@@SESSION\.|SESSION\s+)?SQL_LOG_BIN\b|(?:CHANGE|START|STOP|RESET)\s+(?:MASTER|SLAVE|REPLICA|REPLICATION|ALL\s+SLAVES)\b)/i;
const SWITCH = /^(?:USE|(?:CREATE|DROP) DATABASE(?:\s*\/\*.*?\*\/| IF (?:NOT )?EXISTS)?)\s+(`(?:[^`]|``)+`|[^`\s]+)/i;
const SYSTEM = ['mysql', 'sys', 'performance_schema', 'information_schema'];

const unquoted = (part: string): string => (/^[`']/.test(part) ? part.slice(1, -1).replaceAll('``', '`') : part);

async function load(session: SqlSession, loading: Loading): Promise<void> {
  const { engine, file, database, login, task } = loading;
  const { passedOver, made, report } = ledger(loading);
  const [checked, used] = [new Set<string>(), new Set<string>()];
  const isPrivileged = database.spec.superuser || login.username === database.admin.username;
  let inSystem = false;

  /** Views and routines run with their definer's rights, so it has all, and is locked. */
  async function provideDefiner(user: string, host: string): Promise<void> {
    const name = account(user, host);
    if (checked.has(name)) return;
    checked.add(name);
    await withSession(engine.open(database.admin, task.signal), async (admin) => {
      await admin.execute({ text: PLAIN_MODE });
      if (
        await selectValue(admin, `SELECT 1 FROM mysql.user WHERE user = ${literal(user)} AND host = ${literal(host)}`)
      )
        return;
      await admin.execute({
        text: `CREATE USER ${name} IDENTIFIED BY 'Aa_${randomUUID()}' /*M!100402 ACCOUNT LOCK */ /*!50706 ACCOUNT LOCK */`,
      });
      await admin.execute({ text: `GRANT ALL ON *.* TO ${name}` });
      made(`${user}@${host}`);
    });
  }

  /** Before MySQL 8, and in MariaDB, these tables are where a dump of all databases has its routines and events. */
  async function keepPrograms(statement: Statement): Promise<Rows[]> {
    const text = statement.text.replace(/^\w+(?: IGNORE)? INTO /, 'INSERT IGNORE INTO mysql.');
    return session.execute({ ...statement, text }).catch((error) => {
      if (!(error instanceof Failure) || task.signal.aborted) throw error;
      task.reporter.warn(
        "This server cannot take routines or events from the source's system tables. Dump with --routines --events.",
        statement.place,
      );
      return [];
    });
  }

  async function execute(statement: Statement): Promise<Rows[]> {
    const head = statement.text.slice(0, HEAD_LENGTH).replace(/^\/\*M?!\d*\s*/, '');
    if (REPLICATION.test(head)) return passedOver('replication and GTIDs');
    const named = unquoted(SWITCH.exec(head)?.[1] ?? '');
    if (named && /^USE/i.test(head)) inSystem = SYSTEM.includes(named);
    if (named && /^USE/i.test(head) && !inSystem) used.add(named);
    if (inSystem && /^(?:INSERT|REPLACE)(?: IGNORE)? INTO `(?:proc|event)`/.test(head)) return keepPrograms(statement);
    if (named ? SYSTEM.includes(named) : inSystem && !/^SET\b/i.test(head))
      return passedOver('system tables, with their accounts');
    if (/^(?:INSERT|REPLACE)\b/i.test(head)) return session.execute(statement);
    const [clause, user = '', host = ''] = DEFINER.exec(head) ?? [];
    if (clause && !isPrivileged) {
      passedOver('definers');
      return session.execute({ ...statement, text: statement.text.replace(clause, '') });
    }
    if (clause) await provideDefiner(unquoted(user), unquoted(host));
    return session.execute(statement).catch((error) => {
      // MySQL 8 always behaves so, and no longer has the name.
      const text =
        /^SET\s+sql_mode\b/i.test(head) && statement.text.replace(/,NO_AUTO_CREATE_USER|NO_AUTO_CREATE_USER,?/, '');
      if (!text || text === statement.text) throw error;
      return session.execute({ ...statement, text });
    });
  }

  const script = await openScript(engine.dialect, file, database.spec.reading);
  await runScript({ ...session, execute }, checkedWhole(script, MARKS, loading), task);
  report();
  const [first] = [...used].filter((name) => name !== login.database);
  if (!first) return;
  const tables = `SELECT 1 FROM information_schema.tables WHERE table_schema = ${engine.dialect.quoteText(login.database)} LIMIT 1`;
  if (await withSession(engine.open(login, task.signal), (other) => selectValue(other, tables))) return;
  const advice = `If its tables belong in the exported one, set \`database: ${first}\`.`;
  task.reporter.warn(
    `This file works in the database "${first}", not "${login.database}", which stays empty. ${advice}`,
    { file },
  );
}

export const dumps: Dumps = {
  loadText: (loading) =>
    withSession(loading.engine.open(loading.login, loading.task.signal), (session) => load(session, loading)),
};
