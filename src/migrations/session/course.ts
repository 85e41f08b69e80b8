import type { Login, Resumption } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { type OpenSession, type SqlSession, selectValue, withSession } from '../../sql/session.ts';
import type { Planning } from '../layout.ts';
import { stateOf } from './state.ts';
import { type Lifetimes, type Traces, traceUnits, type Unit } from './traces.ts';

export interface Run {
  planning: Planning;
  login(): Login;
  task: Task;
  /** How many migrations the first piece holds. Every other piece holds one. */
  joined: number;
  resumption: Resumption | undefined;
}

/** What a tool does to its session. */
export interface Habits extends Lifetimes {
  /** When it has connected. */
  prepare(session: SqlSession): Promise<void>;
  /** Between two migrations. */
  tidy(session: SqlSession): Promise<void>;
}

/** A tool's one session, which may be broken off once, so that the data can be kept, and then goes on as it was. */
export interface Course {
  session(): Promise<SqlSession>;
  /** The schema that took new tables before any migration ran. */
  schema: string | undefined;
  /** Takes the migrations that the pieces hold, and says how many of them the data holds already. */
  resume(units: Unit[], lifetimes?: Lifetimes): Promise<number>;
  tidy(): Promise<void>;
  /** The first `count` migrations are behind. */
  passed(count: number): Promise<void>;
}

const schemaOf = (session: SqlSession): Promise<string | undefined> =>
  selectValue(session, `SELECT ${session.dialect.currentSchema}`);

export async function withCourse(run: Run, habits: Habits, use: (course: Course) => Promise<void>): Promise<void> {
  const { planning, login, task, joined, resumption } = run;
  const open = (): Promise<OpenSession> => planning.engine.open(login(), task.signal);
  let traces: Traces = { settings: [], deepest: 0, variables: new Set() };
  let current: OpenSession | undefined = await open();

  async function replay(session: SqlSession, count: number): Promise<void> {
    for (const settings of traces.settings.slice(0, count).filter(({ length }) => length > 0)) {
      for (const text of settings) await session.execute({ text });
      await habits.tidy(session);
    }
  }

  /** The text cannot show all that a routine does, so the server is asked whether a new session would be the same. */
  async function canBeRebuilt(session: SqlSession, count: number): Promise<boolean> {
    try {
      await habits.tidy(session);
      return await withSession(open(), async (other) => {
        if ((await schemaOf(other)) !== course.schema) return false;
        await habits.prepare(other);
        await replay(other, count);
        await habits.tidy(other);
        return (await stateOf(other, traces.variables)) === (await stateOf(session, traces.variables));
      });
    } catch (error) {
      if (task.signal.aborted || !(error instanceof Failure)) throw error;
      task.reporter.debug(`The session cannot be rebuilt: ${error.message}`);
      return false;
    }
  }

  const course: Course = {
    schema: undefined,
    async session() {
      if (current) return current;
      current = await open();
      await habits.prepare(current);
      await replay(current, traces.deepest);
      return current;
    },
    async resume(units, lifetimes = habits) {
      if (!resumption) return 0;
      const done = resumption.done > 0 ? resumption.done + joined - 1 : 0;
      traces = await traceUnits(units, planning.engine.dialect, lifetimes);
      await replay(await course.session(), done);
      return done;
    },
    tidy: async () => habits.tidy(await course.session()),
    async passed(count) {
      if (!resumption || count !== traces.deepest || count < joined) return;
      const session = await course.session();
      if (session.inTransaction()) await session.execute({ text: 'COMMIT' });
      if (!(await canBeRebuilt(session, count))) return;
      await current?.close();
      current = undefined;
      await resumption.reached(count - joined + 1);
    },
  };

  try {
    course.schema = await schemaOf(current);
    await habits.prepare(current);
    await use(course);
  } finally {
    await current?.close();
  }
}
