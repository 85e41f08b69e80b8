import { join } from 'node:path';
import * as core from '@actions/core';
import type { Settings } from '../base/settings.ts';

export interface ArtifactOptions {
  name: string;
  retentionDays?: number | undefined;
}

/** What main tells post. Inputs are evaluated again for post, and may have changed by then. */
export interface Handover {
  /** Holds every file of this use of the action. */
  directory: string;
  logs: Settings['logs'];
  timeout: number;
  artifact: ArtifactOptions;
}

export function handOver(handover: Handover): void {
  core.saveState('handover', JSON.stringify(handover));
}

/** Absent if main ended before it created anything. */
export function takeOver(): Handover | undefined {
  const state = core.getState('handover');
  return state ? JSON.parse(state) : undefined;
}

export function stateDirectoryOf({ directory }: Handover): string {
  return join(directory, 'state');
}
