import type { Database } from '../../../base/database.ts';
import { codeOf, type Failure, messageOf, UsageError } from '../../../base/errors.ts';
import { copyNames } from '../../../base/spec.ts';
import type { Task } from '../../../base/task.ts';
import { keepingBaseline, nameTaken, tagOf } from '../../baseline.ts';
import type { Baseline, Copies } from '../../capabilities.ts';
import { createPrograms, createTables, inCreationOrder, schemaCreation } from './build.ts';
import { nameDifferences } from './compare.ts';
import { copyGrants } from './grants.ts';
import { addResetPrograms, installReset, programsWithReset, vouch } from './install.ts';
import type { Model, Program } from './model.ts';
import { removals, replaceSchemas } from './replace.ts';
import { modelOfCopy } from './rewrite.ts';
import { type Session, withSession } from './session.ts';
import { keepModel, readModel } from './store.ts';

function programsOf(model: Model, { spec }: Database): Program[] {
  return inCreationOrder(spec.reset ? programsWithReset(model) : model.programs);
}

/** Compares what was built with the seeded state, and gives it its `dbrig_reset()`. */
async function finish(session: Session, model: Model, made: Program[], { spec }: Database, task: Task): Promise<void> {
  await nameDifferences(session.client, model, made, task.reporter);
  if (spec.reset) await installReset(session, model);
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
        const model = await keepModel(session, [database.admin.database, ...schemas], reset);
        if (!reset) return;
        await addResetPrograms(session.client, model);
        await installReset(session, model);
        await vouch(session, model);
      }),
    ),

  // A restart forgets the server's counts of writes and statements.
  async resume(database, task) {
    if (!database.spec.reset) return;
    await withSession(database, task, async (session) => {
      const model = await readModel(session.client, database.admin.database);
      for (const each of [model, ...copyNames(database.spec).map((name) => modelOfCopy(model, name))]) {
        await vouch(session, each);
      }
    });
  },

  restore: (database, name, task) =>
    withSession(database, task, async (session) => {
      const seeded = await readModel(session.client, database.admin.database);
      await session.client.query('DO GET_LOCK(?, 600)', [`dbrig_restore_${tagOf(name)}`]);
      const model = name === database.admin.database ? seeded : modelOfCopy(seeded, name);
      const programs = programsOf(model, database);
      const leftOut = await replaceSchemas(session.client, model, programs, task);
      await finish(
        session,
        model,
        programs.filter((program) => !leftOut.includes(program)),
        database,
        task,
      );
    }),
};

export const copies: Copies = {
  clone: (database, name, task) =>
    withSession(database, task, async (session) => {
      const { client } = session;
      const seeded = await readModel(client, database.admin.database);
      const model = modelOfCopy(seeded, name);
      for (const schema of model.schemas) {
        await client.query(schemaCreation(schema)).catch((cause) => Promise.reject(explainCreation(name, cause)));
      }
      try {
        // Triggers come after the rows, so none fires.
        await createTables(client, model, task.reporter);
        const programs = programsOf(model, database);
        const leftOut = await createPrograms(client, model, programs, task.reporter);
        await finish(
          session,
          model,
          programs.filter((program) => !leftOut.includes(program)),
          database,
          task,
        );
        await copyGrants(client, seeded.main, model.main);
        if (database.spec.reset) await vouch(session, model);
        warnOfSharedSchemas(seeded, name, task);
      } catch (error) {
        // The first connection is cut if the task was aborted.
        const cleanUp = { ...task, signal: AbortSignal.timeout(10_000) };
        await withSession(database, cleanUp, (second) => second.client.query(removals(model).join(';')));
        throw error;
      }
    }),
};
