import { setMaxListeners } from 'node:events';
import { appendFileSync } from 'node:fs';
import { describeError, Failure, formatPlace } from '../../base/errors.ts';
import { formatDuration } from '../../base/format.ts';
import type { Reporter, Task } from '../../base/task.ts';
import type { Host } from '../host.ts';
import { type Member, memberFile } from '../record/record.ts';

export interface Limits {
  /** Absent for work that watches its own progress. */
  timeout?: number | undefined;
  /** Ends the phase early, besides the host's signal. */
  signal?: AbortSignal | undefined;
}

/** Runs one named part of a database's start: in a section of the journal, timed, and within limits. */
export type Phase = <T>(name: string, work: (task: Task) => Promise<T>, limits?: Limits) => Promise<T>;

export class Overdue extends Failure {}

function overdue(name: string, timeout: number, cause: unknown, reason: unknown): Overdue {
  const known = cause instanceof Failure ? cause : undefined;
  const detail = known && known.cause === reason ? ` ${known.message}` : '';
  return new Overdue(`The ${name} phase did not end within ${formatDuration(timeout)}.${detail}`, {
    place: known?.place,
    hint: 'If it only needs longer, raise "timeout".',
    cause,
  });
}

/** Counts a phase's time, and ends it when that is up. */
function stopwatch(timeout: number | undefined, end: () => void): { start(): void; stop(): number } {
  let [spent, since] = [0, 0];
  let timer: NodeJS.Timeout | undefined;
  return {
    start(): void {
      since = performance.now();
      if (timeout) timer = setTimeout(end, timeout - spent);
    },
    stop(): number {
      clearTimeout(timer);
      spent += performance.now() - since;
      return spent;
    },
  };
}

/** A phase may run inside another, whose time stands still meanwhile. */
export function phasesOf(member: Member, host: Host): Phase {
  const file = memberFile(host.stateDirectory, member, 'setup');
  const open: ReturnType<typeof stopwatch>[] = [];
  return async (name, work, { timeout, signal: extra } = {}) => {
    const section = host.journal.open(member.spec.name, name);
    const lines = [`== ${name}`];
    const note = (line: string): void => void lines.push(line);
    const flush = (): void => {
      if (lines.length > 0) appendFileSync(file, `${lines.splice(0).join('\n')}\n`, { mode: 0o600 });
    };
    const reporter: Reporter = {
      info(message): void {
        note(message);
        section.info(message);
      },
      warn(message, place): void {
        note(`warning: ${place ? `${formatPlace(place)}: ` : ''}${message}`);
        section.warn(message, place);
      },
      debug: (message) => section.debug(message),
    };
    const deadline = new AbortController();
    const watch = stopwatch(timeout, () => deadline.abort(new Error('Timed out.')));
    // The file must be worth reading if this process is killed.
    const flusher = setInterval(flush, 250);
    const signal = AbortSignal.any([host.signal, deadline.signal, ...(extra ? [extra] : [])]);
    setMaxListeners(0, signal);
    open.at(-1)?.stop();
    open.push(watch);
    watch.start();
    try {
      signal.throwIfAborted();
      return await work({ reporter, signal });
    } catch (cause) {
      const late = timeout && deadline.signal.aborted && signal.reason === deadline.signal.reason;
      const error = host.signal.aborted
        ? host.signal.reason
        : late
          ? overdue(name, timeout, cause, signal.reason)
          : cause;
      note(`error: ${describeError(error)}`);
      throw error;
    } finally {
      clearInterval(flusher);
      flush();
      const milliseconds = watch.stop();
      open.pop();
      open.at(-1)?.start();
      member.timings.push({ phase: name, milliseconds });
      section.debug(`The ${name} phase took ${formatDuration(milliseconds)}.`);
      section.close();
    }
  };
}
