import { randomBytes } from 'node:crypto';
import * as core from '@actions/core';
import { UsageError } from '../base/errors.ts';
import type { JobContainer } from '../rig/host.ts';
import type { ArtifactOptions } from './handover.ts';

const PREFIX = 'INPUT_';

/** Every input that has a value, by name. Values are not trimmed: blanks count in passwords and in YAML. */
export function readInputs(): Record<string, string | undefined> {
  const given = Object.entries(process.env).filter(([name, value]) => name.startsWith(PREFIX) && value?.trim());
  return Object.fromEntries(given.map(([name, value]) => [name.slice(PREFIX.length).toLowerCase(), value]));
}

export function jobContainer(): JobContainer {
  return { id: core.getInput('job-container-id'), network: core.getInput('job-container-network') };
}

export function artifactOptions(): ArtifactOptions {
  const name = core.getInput('artifact-name');
  if (/["*/:<>?\\|\r\n]/.test(name)) {
    throw new UsageError(`artifact-name is ${JSON.stringify(name)}, which no artifact can be called.`, {
      hint: 'Leave out line breaks and these characters: " * / : < > ? \\ |',
    });
  }
  const days = core.getInput('retention-days');
  if (!/^\d{0,4}$/.test(days)) {
    throw new UsageError(`retention-days is ${JSON.stringify(days)}. Expected a whole number of days, such as 7.`);
  }
  // Every leg of a matrix has the same job name.
  const unique = `dbrig-logs-${process.env.GITHUB_JOB || 'job'}-${randomBytes(4).toString('hex')}`;
  return { name: name || unique, retentionDays: Number(days) || undefined };
}
