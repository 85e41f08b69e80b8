import { join } from 'node:path';
import * as core from '@actions/core';
import { type Rig, readRig, writeRig } from '../rig/record/record.ts';
import type { Keeping } from '../rig/report/aftermath.ts';

export interface ArtifactOptions {
  name: string;
  retentionDays?: number | undefined;
}

/** What main tells post. Inputs are evaluated again for post, and may have changed by then. */
export interface Handover extends Keeping {
  /** Holds every file of this use of the action. */
  directory: string;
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

const copyDirectoryOf = ({ directory }: Handover): string => join(directory, 'started');

/** A later step's `dbrig down` or `dbrig up` takes the record away, and with it the list of images to save. */
export function keepRecord(handover: Handover, rig: Rig): void {
  writeRig({ ...rig, directory: copyDirectoryOf(handover) });
}

/** The record as it was when main ended well. */
export function keptRecord(handover: Handover): Rig | undefined {
  const rig = readRig(copyDirectoryOf(handover));
  return rig && { ...rig, directory: stateDirectoryOf(handover) };
}
