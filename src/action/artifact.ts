import { createReadStream, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import * as core from '@actions/core';
import { messageOf } from '../base/errors.ts';
import { formatBytes } from '../base/format.ts';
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

/** Uploads the files, which share a folder, as one artifact. They are printed where that cannot be done. */
export async function deliverLogs(files: string[], handover: Handover, task: Task): Promise<void> {
  if (files.length === 0) return task.reporter.info('There are no logs to keep.');
  if (process.env.ACTIONS_RUNTIME_TOKEN && process.env.ACTIONS_RESULTS_URL) {
    try {
      await upload(files, handover, task);
      task.reporter.info(`The logs are in the artifact ${handover.artifact.name}.`);
      return;
    } catch (error) {
      task.reporter.warn(`Could not upload the logs, so they follow here: ${messageOf(error)}`);
    }
  } else {
    task.reporter.info('There is no artifact service, so the logs follow here.');
  }
  for (const file of files) await printLog(file);
}
