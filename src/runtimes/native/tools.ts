import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Failure } from '../../base/errors.ts';
import { type Home, logFile } from './home.ts';
import { markedShell } from './supervisor.ts';

const QUOTED_LINES = 12;

/** A program that works on a server's data. It carries the mark, so the server's removal ends it too. */
export interface Tool {
  stdin: Writable;
  stdout: Readable;
  /** Rejects with what the tool printed on stderr if it fails, and at once when the signal aborts. */
  finished: Promise<void>;
}

export function startTool(home: Home, command: string[], signal: AbortSignal): Tool {
  signal.throwIfAborted();
  // Without `exit`, a shell may replace itself with the command, and the mark would be lost.
  const child = markedShell(home, '"$@"; exit', command, ['pipe', 'pipe', 'pipe']);
  const { stdin, stdout, stderr } = child as { stdin: Writable; stdout: Readable; stderr: Readable };
  // A tool that fails stops reading, and its status says why.
  stdin.on('error', () => {});
  const finished = Promise.all([once(child, 'close', { signal }), text(stderr)]).then(([[status, killer], printed]) => {
    appendFileSync(logFile(home.folder), printed, { mode: 0o600 });
    if (status === 0) return;
    const words = printed.trim().split('\n').slice(-QUOTED_LINES).join('\n');
    const ending = killer ? `was ended by ${killer}` : `failed with status ${status}`;
    throw new Failure(`${basename(command[0] ?? '')} ${ending}${words ? `:\n${words}` : '.'}`);
  });
  // A caller that fails for a reason of its own does not wait for the tool.
  finished.catch(() => {});
  return { stdin, stdout, finished };
}

export async function runTool(home: Home, command: string[], input: string, signal: AbortSignal): Promise<string> {
  const { stdin, stdout, finished } = startTool(home, command, signal);
  stdin.end(input);
  const [output] = await Promise.all([text(stdout), finished]);
  return output;
}
