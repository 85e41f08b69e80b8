import { execFileSync } from 'node:child_process';
import { devNull } from 'node:os';

/** Runs git without the developer's settings, or the variables that a hook would set. */
export function git(cwd: string, ...args: string[]) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' };
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  return execFileSync('git', [...identity, ...args], { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** Makes the folder a repository with one commit of its files. */
export function repository(folder: string) {
  git(folder, 'init');
  git(folder, 'add', '.');
  git(folder, 'commit', '--allow-empty', '--message', 'Start');
  return folder;
}
