import type { RuntimeName, Settings } from '../base/settings.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Task } from '../base/task.ts';
import type { Runtime } from './runtime.ts';

export async function runtimeNamed(_name: RuntimeName): Promise<Runtime> {
  return (await import('./docker/index.ts')).dockerRuntime;
}

export async function chooseRuntime(_specs: DatabaseSpec[], _settings: Settings, task: Task): Promise<Runtime> {
  await (await import('./docker/client.ts')).reachEngine(task.signal);
  return runtimeNamed('docker');
}
