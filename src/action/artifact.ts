import { createReadStream, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import * as core from '@actions/core';
import { messageOf } from '../base/errors.ts';
import { formatBytes } from '../base/format.ts';
import { shellWord } from '../base/shell.ts';
import type { Task } from '../base/task.ts';
import type { Handover } from './handover.ts';
import { print } from './log.ts';
import { openToolkit } from './toolkit/run.ts';

const PRINTED_BYTES = 1_000_000;

async function printLog(file: string): Promise<void> {
  const start = Math.max(0, statSync(file).size - PRINTED_BYTES);
  const content = await text(createReadStream(file, { start }));
  core.startGroup(basename(file));
  if (start > 0) print(`The first ${formatBytes(start)} are left out.`);
  print(content.trimEnd());
  core.endGroup();
}

async function upload(files: string[], { artifact, directory, timeout }: Handover, task: Task): Promise<void> {
  if (process.env.ACT) {
    const { uploadToAct } = await import('./act-artifact.ts');
    await uploadToAct(artifact.name, files, timeout, task.signal);
  } else {
    const errand = { kind: 'upload', files, root: dirname(files[0] ?? ''), options: artifact } as const;
    const toolkit = openToolkit();
    await toolkit.run(errand, join(directory, 'artifact'), timeout, task).finally(toolkit.close);
  }
}

/**
 * Uploads the files, which share a folder, as one artifact. The logs are printed where that cannot be done. Resolves to
 * whether there is an artifact.
 */
export async function deliver(logs: string[], snapshot: string[], handover: Handover, task: Task): Promise<boolean> {
  const { reporter } = task;
  const what = snapshot.length > 0 ? 'logs and the snapshot' : 'logs';
  if (logs.length + snapshot.length === 0) {
    reporter.info('There are no logs to keep.');
  } else if (process.env.ACTIONS_RUNTIME_TOKEN && process.env.ACTIONS_RESULTS_URL) {
    try {
      await upload([...logs, ...snapshot], handover, task);
      reporter.info(`The ${what} are in the artifact ${handover.artifact.name}.`);
      return true;
    } catch (error) {
      reporter.warn(
        `Could not upload the ${what}, so ${snapshot.length > 0 ? 'the logs' : 'they'} follow here: ${messageOf(error)}`,
      );
    }
  } else {
    reporter.info('There is no artifact service, so the logs follow here.');
    if (snapshot.length > 0)
      reporter.warn('The snapshot is lost without an artifact service. Give act --artifact-server-path.');
  }
  for (const file of logs) await printLog(file);
  return false;
}

/** What a person runs to start the snapshot in an artifact. */
export function commandsToOpen(artifact: string): string[] {
  const word = (text: string): string => (/^\w[\w./-]*$/.test(text) ? text : shellWord(text));
  const { ACT, GITHUB_RUN_ID: run = '', GITHUB_REPOSITORY: repository = '' } = process.env;
  if (ACT) return [`dbrig up --from ARTIFACT_SERVER_PATH/${word(`${run}/${artifact}/${artifact}.zip`)}`];
  const folder = word(artifact.replace(/^-/, './-'));
  return [
    `gh run download ${word(run)} --repo ${word(repository)} --name ${word(artifact)} --dir ${folder}`,
    `dbrig up --from ${folder}`,
  ];
}
