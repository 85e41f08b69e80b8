import { existsSync, realpathSync, rmdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { sha256 } from '../../base/digest.ts';

function folder(own: string, standard: string, ...usual: string[]): string {
  const chosen = process.env[own];
  return chosen ? resolve(chosen) : join(process.env[standard] || join(homedir(), ...usual), 'dbrig');
}

export function cacheDirectory(): string {
  return folder('DBRIG_CACHE_DIR', 'XDG_CACHE_HOME', '.cache');
}

/** Holds the state directories that dbrig chooses itself. */
export function stateRoot(): string {
  return folder('DBRIG_STATE_DIR', 'XDG_STATE_HOME', '.local', 'state');
}

/** The state directory of `dbrig up` in a folder. */
export function stateDirectoryFor(project: string): string {
  if (process.env.DBRIG_STATE_DIR) return stateRoot();
  const path = existsSync(project) ? realpathSync(project) : project;
  return join(stateRoot(), sha256(path).slice(0, 16));
}

/** Leaves alone the folder that the user named, and one that holds anything. */
export function removeIfEmpty(stateDirectory: string): void {
  try {
    if (stateDirectory !== stateRoot()) rmdirSync(stateDirectory);
  } catch {
    // It is in use, or gone.
  }
}
