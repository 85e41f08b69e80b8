import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, messageOf } from '../../base/errors.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Condition, Runtime } from '../../runtimes/runtime.ts';
import type { Member } from '../record/record.ts';
import { Overdue } from '../start/phases.ts';
import { endOf } from './lines.ts';
import { redact } from './redact.ts';

const TAIL_LINES = 25;
const RECENT_BYTES = 100_000;
const FULL = /no space left on device|disk is full|disk full|(errno|error|errcode):? "?28\b/i;
const LOST = /terminat|closed|ECONNRESET|EPIPE|connection (was )?(lost|cut)/i;
// A dying server drops its connections before its runtime knows that it has ended.
const DYING_MS = 300;

/** What is wrong with a server, if anything. */
export function verdictOn({ spec }: Member, condition: Condition, log: string): string | undefined {
  const { running, exitCode, outOfMemory } = condition;
  if (outOfMemory) return 'The server ran out of memory.';
  // Older engines report a lack of memory only once the whole container has ended, and no runtime does for a process.
  const killed = engineNamed(spec.engine).symptoms?.processKilled?.test(log);
  if (running) return killed ? 'A server process was killed, perhaps for lack of memory.' : undefined;
  if (exitCode === 0 && spec.service && spec.engine === 'generic' && !spec.ports?.length) return undefined;
  if (/exec format error/.test(log.slice(-2000))) {
    return 'The image is built for another processor, which this engine cannot emulate. Check "platform".';
  }
  if (exitCode === 137) return 'The server was killed (exit code 137), perhaps for lack of memory.';
  return exitCode ? `The server exited with code ${exitCode}.` : 'The server exited.';
}

/** What to try, if this text shows that a member's data has no more room. */
export function adviceOnSpace({ spec }: Member, text: string): string | undefined {
  const full = FULL.test(text) || engineNamed(spec.engine).symptoms?.full?.test(text);
  if (spec.storage !== 'memory' || !full) return undefined;
  return 'The data directory in memory is full. Set "storage: disk".';
}

/** Adds what the server's state and log say to an error that arose while it was started or seeded. */
export async function diagnose(error: unknown, member: Member, runtime: Runtime): Promise<unknown> {
  const lost = LOST.test(messageOf(error));
  if (lost) await sleep(DYING_MS);
  const [condition, log = ''] = await Promise.all([
    runtime.condition(member.id),
    runtime.log(member.id).then((found) => endOf(found, RECENT_BYTES)),
  ]).catch(() => []);
  const tail = redact(log, [member]).trimEnd().split('\n').slice(-TAIL_LINES).join('\n');
  // A container that was never started has not exited.
  const verdict = condition && (member.address || tail) ? verdictOn(member, condition, log) : undefined;
  const full = adviceOnSpace(member, `${messageOf(error)}\n${log}`);
  if (!verdict && !full && !lost && !(error instanceof Overdue)) return error;

  const known = error instanceof Failure ? error : undefined;
  const headline = verdict && !known?.place ? verdict : [messageOf(error), verdict].filter(Boolean).join('\n');
  const hint = full ?? known?.hint;
  const message = `${known?.place ? '' : `${member.spec.name}: `}${headline}${tail && `\nThe end of its log:\n${tail.replace(/^/gm, '  ')}`}`;
  return new Failure(message, { place: known?.place, hint, cause: error });
}
