import type { Inputs } from '../../base/database.ts';
import type { Entry } from '../layout.ts';
import { holds } from '../search.ts';

/** Every insert leaves these in its session, and no new session can be given them. */
const READS_SESSION =
  /\b(?:currval|lastval|last_insert_id|row_count|found_rows)["`]?\s*\(|@@(?:session\.)?(?:identity|last_insert_id)\b|\bPREVIOUS\s+VALUE\s+FOR\b|\.currval\b/i;

export interface Linked {
  entry: Entry;
  /** Whether it must run in one go with all that come before it. */
  needsEarlier?: boolean | undefined;
}

/** How many of the first migrations form one piece, because the last of them may use what the others left. */
export async function countJoined(migrations: Linked[], least = 1): Promise<number> {
  for (let count = migrations.length; count > least; count--) {
    const { entry, needsEarlier } = migrations[count - 1] as Linked;
    if (needsEarlier || (await holds(entry, READS_SESSION))) return count;
  }
  return least;
}

export function merged(inputs: Inputs[]): Inputs {
  const values = Object.fromEntries(inputs.flatMap((each) => Object.entries(each.values ?? {})));
  return { files: inputs.flatMap(({ files }) => files), values };
}

export function piecesOf(inputs: Inputs[], joined: number): Inputs[] {
  return inputs.length === 0 ? [] : [merged(inputs.slice(0, joined)), ...inputs.slice(joined)];
}
