import { statSync } from 'node:fs';
import { codeOf } from '../../base/errors.ts';
import type { Host, Lifetime } from '../host.ts';
import { recordFile } from '../record/record.ts';
import { ancestorNamed, isAlive, type Machine, type ProcessId, thisMachine, thisProcess } from './processes.ts';

// The runner starts a worker for each job. A step's own parent may be a wrapper that ends with the step.
const JOB_PROCESSES = ['Runner.Worker', 'act'];
// GitHub ends any job by then, on self-hosted runners too.
const LONGEST_JOB_MS = 5 * 86_400_000;

/** Whom a server belongs to. It is kept with the server, where any later run can read it. */
export interface Owner extends Machine {
  format: 1;
  lifetime: Lifetime;
  process?: ProcessId | undefined;
  stateDirectory: string;
  since: number;
}

export function ownerOf({ lifetime, stateDirectory }: Pick<Host, 'lifetime' | 'stateDirectory'>): Owner {
  const process = { process: thisProcess, job: () => ancestorNamed(JOB_PROCESSES), open: () => undefined }[lifetime]();
  return { format: 1, ...thisMachine(), lifetime, process, stateDirectory, since: Date.now() };
}

/** Absent for what this release did not write. */
export function parseOwner(text: string): Owner | undefined {
  try {
    const owner = JSON.parse(text);
    return owner.format === 1 ? owner : undefined;
  } catch {
    return undefined;
  }
}

export function isHere({ host, boot, namespaces }: Machine): boolean {
  const here = thisMachine();
  return host === here.host && boot === here.boot && namespaces === here.namespaces;
}

function recordIsGone({ stateDirectory }: Owner): boolean {
  try {
    return !statSync(recordFile(stateDirectory));
  } catch (error) {
    return codeOf(error) === 'ENOENT';
  }
}

/** True only where it is certain that nobody will use or remove the server. */
export function hasEnded(owner: Owner, server: { running: boolean; stranded: boolean }): boolean {
  if (owner.lifetime !== 'open') {
    const rebooted = owner.host === thisMachine().host && owner.boot !== thisMachine().boot && !server.running;
    if (server.stranded || rebooted || (owner.lifetime === 'job' && Date.now() - owner.since > LONGEST_JOB_MS))
      return true;
  }
  if (!isHere(owner)) return false;
  return owner.process ? !isAlive(owner.process) : recordIsGone(owner);
}
