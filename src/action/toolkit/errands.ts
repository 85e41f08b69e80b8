import type { ArtifactOptions } from '../handover.ts';

/** The file that a cache entry holds. An entry is found only under the path that it was saved with. */
export const ENTRY_FILE = 'dbrig-entry';

export type Errand =
  | { kind: 'find' | 'restore'; keys: string[] }
  | { kind: 'save'; key: string }
  | { kind: 'upload'; files: string[]; root: string; options: ArtifactOptions };

/** What the parent tells its child. */
export interface Order {
  errand: Errand;
  workspace: string;
}

/** `result` is the key found or saved, or the artifact's name. */
export type Outcome = { kind: 'done'; result?: string | undefined } | { kind: 'failed'; why: string };

/** What the child tells its parent. */
export type News = { kind: 'answered' } | { kind: 'wrote'; text: string } | Outcome;
