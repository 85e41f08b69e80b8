import { codeOf, displayPath, Failure } from '../../../base/errors.ts';
import { ledger } from '../../../sql/dumps.ts';
import { postgresDumpDialect } from '../../../sql/postgres.ts';
import { quoteName } from '../../../sql/quoting/postgres.ts';
import { runScript } from '../../../sql/run.ts';
import { type Loading, type Rows, type SqlSession, type Statement, withSession } from '../../../sql/session.ts';
import type { Script } from '../../../sql/split.ts';
import { BUILT_IN, connectedBy, databasesIn, NAME, unquoted } from './databases.ts';

const ON_DATABASE = new RegExp(
  String.raw`^((?:CREATE|DROP|ALTER) DATABASE (?:IF EXISTS )?|(?:COMMENT|GRANT|REVOKE|SECURITY LABEL|ALTER ROLE)\b[^']*? (?:ON|IN) DATABASE )(${NAME})`,
);
const ON_ROLE = new RegExp(`^(?:CREATE|ALTER) ROLE (${NAME})(?: WITH |$)`);
const MISSING_ROLE = /^role "(.*)" does not exist/;

/** Statements that are passed over when they fail with one of these codes. None of them holds a row. */
const FORGIVEN: [what: string, statement: RegExp, codes: RegExp][] = [
  [
    'settings that this server lacks',
    /^SET (?!SESSION AUTH|ROLE|client_encoding)|^ALTER (?:DATABASE|ROLE) .* SET /s,
    /42704|22023|0A000/,
  ],
  [
    'drops of what is not there',
    /^DROP |^ALTER (?:FOREIGN )?TABLE .* DROP (?:CONSTRAINT|DEFAULT|IDENTITY)|^SELECT pg_catalog\.lo_unlink/,
    /42P01|42704|3F000|42883|42703/,
  ],
  ['objects that exist', /^CREATE (?:ROLE|SCHEMA|(?:PROCEDURAL )?LANGUAGE) /, /42710|42P06/],
  ['statistics', /^SELECT \* FROM pg_catalog\.pg_restore_\w+_stats/, /42883/],
  [
    'rights that the user cannot give',
    /^(?:COMMENT ON (?:EXTENSION|SCHEMA public)|ALTER DEFAULT PRIVILEGES|DROP (?:EXTENSION|SCHEMA))/,
    /42501/,
  ],
];

/** Statements that are tried again in the words of an older server. */
const RESPELLINGS: [statement: RegExp, newer: RegExp, older: string][] = [
  [
    /^(?:GRANT|REVOKE|ALTER DEFAULT PRIVILEGES) /,
    /,MAINTAIN\b|\bMAINTAIN,| WITH (?:INHERIT|SET) (?:TRUE|FALSE)(?:, \w+ \w+)*| GRANTED BY \S+$/g,
    '',
  ],
  [/^CREATE DATABASE /, / WITH .*/s, ''],
];

/** Runs the SQL of a dump. The caller has `finish` write the log's line and close the connection. */
export async function textLoader(
  loading: Loading,
): Promise<{ run(script: Script): Promise<void>; finish(ended: boolean): Promise<void> }> {
  const { engine, file, database, login, task } = loading;
  const { passedOver, made, report } = ledger(loading);
  const ownRoles = [database.user.username, database.admin.username];
  const isPrivileged = database.spec.superuser || login.username === database.admin.username;
  let session = await engine.open(login, task.signal);
  let sources: string[] | undefined;

  /** A dump of one database goes into the configured one, and one of several keeps their names. */
  async function targetOf(name: string): Promise<string> {
    sources ??= await databasesIn(file);
    const isOnly = sources.length === 1 ? sources[0] === name : sources.length === 0 && !BUILT_IN.includes(name);
    return isOnly ? login.database : name;
  }

  async function connect(name: string): Promise<[]> {
    const next = await engine.open({ ...login, database: await targetOf(name) }, task.signal);
    await session.close();
    session = next;
    return [];
  }

  async function makeRole(name: string): Promise<void> {
    const text = `CREATE ROLE ${quoteName(name)} NOLOGIN`;
    await withSession(engine.open(database.admin, task.signal), (admin) => admin.execute({ text }));
    made(name);
  }

  async function attempt(statement: Statement): Promise<Rows[]> {
    const { text, data } = statement;
    // After a failure in a transaction, nothing more can run.
    if (data || session.inTransaction()) return session.execute(statement);
    try {
      return await session.execute(statement);
    } catch (error) {
      const code = error instanceof Failure ? codeOf(error.cause) : undefined;
      if (!(error instanceof Failure) || !code) throw error;
      const role = MISSING_ROLE.exec(error.message)?.[1];
      const forgiven = FORGIVEN.find(([, pattern, codes]) => pattern.test(text) && codes.test(code));
      if (forgiven && (!role || text.startsWith('DROP'))) return passedOver(forgiven[0]);
      if (role) return makeRole(role).then(() => attempt(statement));
      const older = RESPELLINGS.reduce(
        (rest, [pattern, newer, words]) => (pattern.test(rest) ? rest.replace(newer, words) : rest),
        text,
      );
      if (older === text) throw error;
      passedOver(text.startsWith('CREATE') ? 'locales that this server lacks' : 'privileges that this server lacks');
      return attempt({ ...statement, text: older });
    }
  }

  async function onDatabase(statement: Statement, [whole = '', head = '', name = '']: string[]): Promise<Rows[]> {
    const target = await targetOf(unquoted(name));
    const exists = target === login.database || BUILT_IN.includes(target);
    if (/^DROP/.test(head) || (exists && /^CREATE|^ALTER DATABASE \S+ (?:OWNER TO|IS_TEMPLATE)/.test(statement.text))) {
      return passedOver('the creation, locale and owner of a database');
    }
    return attempt({ ...statement, text: head + quoteName(target) + statement.text.slice(whole.length) });
  }

  async function execute(statement: Statement): Promise<Rows[]> {
    const { text } = statement;
    if (text.startsWith('INSERT')) return session.execute(statement);
    if (text.startsWith('\\')) return text.startsWith('\\encoding') ? [] : connect(connectedBy(text));
    const ofDatabase = ON_DATABASE.exec(text);
    if (ofDatabase) return onDatabase(statement, ofDatabase);
    if (/^DROP ROLE /.test(text) || ownRoles.includes(unquoted(ON_ROLE.exec(text)?.[1] ?? '')))
      return passedOver("the server's own accounts");
    if (/^(?:CREATE|ALTER|DROP) TABLESPACE |^(?:GRANT|REVOKE|COMMENT) .*ON TABLESPACE /.test(text))
      return passedOver('tablespaces');
    if (/^UPDATE pg_catalog\.pg_database /.test(text))
      return passedOver('the creation, locale and owner of a database');
    // The user could not give its tables away, nor use them afterwards.
    if (!isPrivileged && /^ALTER .* OWNER TO \S+$|^SET SESSION AUTHORIZATION /.test(text)) return passedOver('owners');
    return attempt(statement);
  }

  const view: SqlSession = {
    dialect: postgresDumpDialect,
    execute,
    inTransaction: () => session.inTransaction(),
    backslashEscapes: () => session.backslashEscapes(),
    speakUtf8: () => session.speakUtf8(),
    reset: () => session.reset(),
  };
  return {
    run: (script) => runScript(view, script, task),
    async finish(ended) {
      await session.close();
      if (!ended) return;
      report();
      if (!sources || sources.length < 2) return;
      const message = `${displayPath(file)} holds the databases ${sources.join(', ')}, which keep their names.`;
      if (sources.includes(login.database)) task.reporter.info(`${message} Resets cover ${login.database} alone.`);
      else
        task.reporter.warn(
          `${message} Resets cover none of them. To export and reset one, set \`database: ${sources[0]}\`.`,
        );
    },
  };
}
