import { basename, dirname, join } from 'node:path';
import type { Entry } from './layout.ts';

const BACKWARD = '(?:down|undo|revert|rollback|roll[_-]back|downgrade|reverse)';
const FORWARD = '(?:up|do|deploy|apply|migrate|upgrade|forward|commit)';
const WORD = new RegExp(`(?<=^|[._ -]|\\d)${BACKWARD}(?=[._ -]|\\d)`, 'gi');
/** `x.down.sql`, `down.sql` and `003_down.sql` say so whatever is beside them. */
const BY_ITSELF = new RegExp(`(?:^[vV]?[\\d._-]*|\\.)${BACKWARD}\\.`, 'i');
const FOLDER = new RegExp(
  `(?:^|/)(?:[\\d._-]*|migrations?[._-])${BACKWARD}s?(?:[._-](?:scripts|migrations|sql))?/`,
  'i',
);

const escaped = (text: string): string => text.replace(/[^\w]/g, '\\$&');

/** Matches the names of the files that a file with such a word in its name would undo. */
function partnersOf(name: string): RegExp[] {
  return [...name.matchAll(WORD)].map(({ 0: word, index }) => {
    const [before, after] = [name.slice(0, index), name.slice(index + word.length)];
    const bare = before ? before.replace(/[._ -]+$/, '') + after : after.replace(/^[._ -]+/, '');
    // After a bare version, the two descriptions may differ.
    const rest = /^[vV]?\d[\d._-]*$/.test(before) ? '[._ -].*' : escaped(after);
    return new RegExp(`^(?:${escaped(before)}${FORWARD}${rest}|${escaped(bare)})$`, 'i');
  });
}

/** The files that undo migrations, as their names or folders say. One that was named without its partner is meant to run. */
export function undoingFiles(entries: Entry[]): Set<Entry> {
  const hasPartner = ({ path, name }: Entry): boolean =>
    partnersOf(name).some((partner) =>
      entries.some((other) => partner.test(other.name) && dirname(other.path) === dirname(path)),
    );
  const undoes = (entry: Entry): boolean => {
    const { named, name, relative, path } = entry;
    if (!named) return BY_ITSELF.test(name) || FOLDER.test(relative) || hasPartner(entry);
    // A glob matches whole folders too.
    const inFolder = FOLDER.test(`${basename(dirname(path))}/`);
    const outside = (other: Entry): boolean =>
      other.path.startsWith(join(dirname(dirname(path)), '/')) && dirname(other.path) !== dirname(path);
    return hasPartner(entry) || (inFolder && entries.some(outside));
  };
  return new Set(entries.filter(undoes));
}
