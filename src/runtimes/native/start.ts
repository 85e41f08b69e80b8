import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { StopSignal } from '../../engines/container.ts';
import type { Native, NativeStart, Site } from '../../engines/native.ts';
import type { Launch, Server, Stash } from '../runtime.ts';
import { handOver, withinReach } from './account.ts';
import { packData, unpackData } from './data.ts';
import { createHome, type Home, logFile, memoryHasRoom, statusOf, textOf } from './home.ts';
import { type Binaries, toolOf } from './installed.ts';
import { LOOPBACK, reservePort } from './port.ts';
import { halt } from './processes.ts';
import { type Run, serve } from './supervisor.ts';
import { runTool } from './tools.ts';
import { mirror } from './unpacked.ts';

/** Binaries and how they run. `root` is the folder of downloaded ones, which work wherever they lie. */
export interface Runnable extends Binaries {
  native: Native;
  root?: string | undefined;
}

/** The server's executable at a path that its account can reach, which root's own cache is not. */
function reachableServer({ server, root }: Runnable, home: Home): string {
  if (root === undefined || withinReach(server)) return server;
  const copy = join(home.folder, 'binaries');
  mirror(root, copy);
  return join(copy, relative(root, server));
}

function siteOf(runnable: Runnable, home: Home, port: number, { reporter, signal }: Task): Site {
  const server = reachableServer(runnable, home);
  const { dataDirectory, privateDirectory, mark } = home;
  return {
    server,
    version: runnable.version,
    port,
    dataDirectory,
    privateDirectory,
    mark,
    write(name, content): string {
      const path = join(privateDirectory, name);
      writeFileSync(path, content, { mode: 0o600, flag: 'wx' });
      handOver(path);
      return path;
    },
    tool: (...names) => toolOf(server, names),
    run: (command, input = '') => runTool(home, command, input, signal),
    warn: (message) => reporter.warn(message),
  };
}

async function unlessAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const settled = new AbortController();
  try {
    await Promise.race([work, once(signal, 'abort', { signal: settled.signal })]);
  } finally {
    settled.abort();
  }
  signal.throwIfAborted();
}

async function runServer(home: Home, native: Native, { command }: NativeStart, port: number): Promise<Server> {
  let current: Run | undefined;
  let stashes = 0;
  let noteExit = (): void => {};
  const exit = new Promise<void>((resolve) => {
    noteExit = resolve;
  });
  async function begin(): Promise<void> {
    const run = await serve(home, command);
    current = run;
    void run.ended.then(() => current === run && noteExit());
  }

  /** Resolves to the way to let the server go on. */
  async function rest(run: Run, how: StopSignal, signal: AbortSignal): Promise<() => Promise<void> | void> {
    if (how === 'STOP') {
      run.send('SIGSTOP');
      return () => run.send('SIGCONT');
    }
    current = undefined;
    await unlessAborted(run.stop(how), signal);
    return () => (signal.aborted ? undefined : begin());
  }

  await begin();
  return {
    host: LOOPBACK,
    port,
    containerId: '',
    access: { ports: { [native.usualPort]: port }, log: async () => textOf(logFile(home.folder)) },
    exited: (signal) => unlessAborted(exit, signal),
    async stash(patience, { signal }): Promise<Stash> {
      if (!current || !native.restart) throw new Error('This server cannot be captured.');
      const path = join(home.folder, `stash-${++stashes}.tar`);
      const goOn = await rest(current, native.restart.stopSignal, signal);
      try {
        if (statusOf(home.folder)) throw new Failure('The server did not shut down cleanly.');
        await packData(home, path, AbortSignal.any([signal, AbortSignal.timeout(patience)]));
        return { path, discard: native.restart.discard, scripted: false };
      } finally {
        await goOn();
      }
    },
  };
}

/** A start that fails leaves no process, and leaves its log for `Runtime.remove`. */
export async function startServer(runnable: Runnable, launch: Launch, task: Task): Promise<Server> {
  const { native } = runnable;
  const inMemory = launch.spec.storage === 'memory' && !native.needsDisk?.() && memoryHasRoom();
  const reservation = await reservePort(launch.spec.port);
  let home: Home | undefined;
  try {
    home = createHome(launch, `SIG${native.haltSignal}`, inMemory);
    if (launch.spec.storage === 'memory' && !inMemory) {
      task.reporter.info(`The data is on disk, in ${home.folder}: the server has no /dev/shm of 1 GB or more to use.`);
    }
    if (launch.state) await unpackData(home, launch.state, task.signal);
    const start = await native.prepare(launch, siteOf(runnable, home, reservation.port, task));
    await reservation.release();
    task.signal.throwIfAborted();
    return await runServer(home, native, start, reservation.port);
  } catch (error) {
    await reservation.release();
    if (home) await halt(home);
    task.signal.throwIfAborted();
    throw error;
  }
}
