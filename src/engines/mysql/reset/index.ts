import type { Database } from '../../../base/database.ts';
import { codeOf, Failure, messageOf, UsageError } from '../../../base/errors.ts';
import { copyNames } from '../../../base/spec.ts';
import type { Task } from '../../../base/task.ts';
import { keepingBaseline, nameTaken, tagOf } from '../../baseline.ts';
import type { Baseline, Copies } from '../../capabilities.ts';
import { createSchema, dropSchemas, fillSchemas, restoreCounters } from './build.ts';
import { ddlWatch } from './ddl-watch.ts';
import { copyGrants } from './grants.ts';
import { installReset } from './install.ts';
import type { Model } from './model.ts';
import { modelOfCopy } from './rewrite.ts';
import { type Session, withSession } from './session.ts';
import { findModel, keepModel, readModel } from './store.ts';

async function fill(session: Session, model: Model, database: Database, task: Task): Promise<void> {
  await fillSchemas(session.client, model, task.reporter);
  if (database.spec.reset) await installReset(session, model);
}

function warnOfSharedSchemas({ main, schemas }: Model, copy: string, { reporter }: Task): void {
  const others = schemas.map(({ name }) => name).filter((name) => name !== main);
  if (others.length === 0) return;
  reporter.warn(`${copy} is a copy of ${main} alone: it shares ${others.join(', ')}, which only ${main} resets.`);
}

function explainCreation(name: string, cause: unknown): Failure {
  if (codeOf(cause) === 'ER_DB_CREATE_EXISTS') return nameTaken(name);
  return new UsageError(`"${name}" cannot name a copy: ${messageOf(cause)}`, { cause });
}

export const baseline: Baseline = {
  record: (database, task) =>
    keepingBaseline(database, task, () =>
      withSession(database, task, async (session) => {
        const { schemas, reset } = database.spec;
        const model = await keepModel(session.client, [database.admin.database, ...schemas], reset);
        if (reset) await installReset(session, model);
      }),
    ),

  // A restart forgets the values that a bulk insert reserved and did not use.
  resume: (database, task) =>
    withSession(database, task, async (session) => {
      const model = await findModel(session.client, database.admin.database);
      if (!model) return;
      const models = [model, ...copyNames(database.spec).map((name) => modelOfCopy(model, name))];
      for (const each of models) {
        const leading = each.tables.filter(({ counterLeads }) => counterLeads);
        await restoreCounters(session.client, each, leading);
      }
      for (const each of database.spec.reset ? models : []) {
        for (const statement of ddlWatch(session, each).vouch) await session.client.query(statement);
      }
    }),

  restore: (database, name, task) =>
    withSession(database, task, async (session) => {
      const seeded = await readModel(session.client, database.admin.database);
      await session.client.query('DO GET_LOCK(?, 600)', [`dbrig_restore_${tagOf(name)}`]);
      const model = name === database.admin.database ? seeded : modelOfCopy(seeded, name);
      await dropSchemas(session.client, model).catch((cause) => {
        const hint = 'A connection to another database may hold a transaction open on its tables.';
        throw new Failure(`Could not drop ${name}: ${messageOf(cause)}`, { cause, hint });
      });
      for (const schema of model.schemas) await createSchema(session.client, schema);
      await fill(session, model, database, task);
    }),
};

export const copies: Copies = {
  clone: (database, name, task) =>
    withSession(database, task, async (session) => {
      const seeded = await readModel(session.client, database.admin.database);
      const model = modelOfCopy(seeded, name);
      for (const schema of model.schemas) {
        await createSchema(session.client, schema).catch((cause) => Promise.reject(explainCreation(name, cause)));
      }
      try {
        await fill(session, model, database, task);
        await copyGrants(session.client, seeded.main, name);
        warnOfSharedSchemas(seeded, name, task);
      } catch (error) {
        // The first connection is cut if the task was aborted.
        const cleanUp = { ...task, signal: AbortSignal.timeout(10_000) };
        await withSession(database, cleanUp, ({ client }) => dropSchemas(client, model));
        throw error;
      }
    }),
};
