import { describeError, Failure } from '../base/errors.ts';
import type { RuntimeName, Settings } from '../base/settings.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Task } from '../base/task.ts';
import type { Runtime } from './runtime.ts';

export async function runtimeNamed(name: RuntimeName): Promise<Runtime> {
  return name === 'docker'
    ? (await import('./docker/index.ts')).dockerRuntime
    : (await import('./native/index.ts')).nativeRuntime;
}

/** Fails before anything starts if one of the databases needs a container. */
async function nativeFor(specs: DatabaseSpec[]): Promise<Runtime> {
  const { requestOf } = await import('./native/request.ts');
  for (const spec of specs) await requestOf(spec);
  return runtimeNamed('native');
}

async function insteadOfDocker(absence: Failure, specs: DatabaseSpec[], { reporter }: Task): Promise<Runtime> {
  const native = await nativeFor(specs).catch((cause) => {
    if (!(cause instanceof Failure)) throw cause;
    throw new Failure(`${describeError(absence)}\n${cause.message}`, { hint: cause.hint, cause });
  });
  reporter.info(`Using the native runtime. ${absence.message}`);
  return native;
}

export async function chooseRuntime(specs: DatabaseSpec[], { runtime }: Settings, task: Task): Promise<Runtime> {
  if (runtime === 'native') return nativeFor(specs);
  const [{ reachEngine }, { findEndpoint }] = await Promise.all([
    import('./docker/client.ts'),
    import('./docker/endpoint.ts'),
  ]);
  try {
    await reachEngine(task.signal);
  } catch (error) {
    if (runtime === 'docker' || task.signal.aborted || !(error instanceof Failure)) throw error;
    return insteadOfDocker(error, specs, task);
  }
  if (runtime === 'auto') task.reporter.info(`Using Docker. An engine answers at ${findEndpoint().address}.`);
  return runtimeNamed('docker');
}
