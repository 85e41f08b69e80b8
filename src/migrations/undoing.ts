import { basename, dirname, join } from 'node:path';
import type { Entry } from './layout.ts';

const BACKWARD = '(?:down|undo|revert|rollback|roll[_-]back|downgrade|reverse)';
const FORWARD = '(?:up|do|deploy|apply|migrate|upgrade|forward|commit)';
/** These are in few names of anything else. */
const TELLING = '(?:undo|revert|roll[_-]?back|downgrade)';
const WORD = new RegExp(`(?<=^|[._ -]|\\d)${BACKWARD}(?=[._ -]|\\d)`, 'gi');
/** `x.down.sql`, `down.sql`, `003_down.sql` and `rollback_003_x.sql` say so whatever is beside them. */
const BY_ITSELF = new RegExp(`(?:^[vV]?[\\d._-]*|\\.)${BACKWARD}\\.|^${TELLING}[._-]?v?\\d+[._-]`, 'i');
/** A date is no serial number: two migrations of one day may share it. */
const SERIAL = /^v?(\d{1,7})[._-]+(?!\d)(.*?)\.sql\b/i;
const AT_AN_END = new RegExp(`^${TELLING}[._ -]|[._ -]${TELLING}$`, 'i');
const FOLDER = new RegExp(
  `(?:^|/)(?:v?[\\d._-]*|(?:migrations?|db|sql|schema)[._-])${BACKWARD}s?(?:[._-](?:scripts|migrations|sql|v?[\\d._]+))?/`,
  'i',
);

/** `AddUsersDown` as `Add_Users_Down`. */
const inWords = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])/g, '_');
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
  function hasPartner({ path, name }: Entry): boolean {
    const partners = partnersOf(inWords(name));
    const [, serial, description = ''] = SERIAL.exec(inWords(name)) ?? [];
    // With the same number, `7_rollback_users.sql` undoes `7_create_users.sql`.
    const byNumber = AT_AN_END.test(description);
    if (partners.length === 0 && !byNumber) return false;
    return entries.some((other) => {
      const words = inWords(other.name);
      const [, number, text = ''] = SERIAL.exec(words) ?? [];
      const isTwin = byNumber && number === serial && !AT_AN_END.test(text);
      return (isTwin || partners.some((partner) => partner.test(words))) && dirname(other.path) === dirname(path);
    });
  }
  const undoes = (entry: Entry): boolean => {
    const { named, name, relative, path } = entry;
    if (!named) return BY_ITSELF.test(name) || FOLDER.test(inWords(relative)) || hasPartner(entry);
    // A glob matches whole folders too.
    const inFolder = FOLDER.test(`${inWords(basename(dirname(path)))}/`);
    const outside = (other: Entry): boolean =>
      other.path.startsWith(join(dirname(dirname(path)), '/')) && dirname(other.path) !== dirname(path);
    return hasPartner(entry) || (inFolder && entries.some(outside));
  };
  return new Set(entries.filter(undoes));
}
