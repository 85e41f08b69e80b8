import { engineOfImage } from '../engines/index.ts';

export const isTestcontainersUrl = (value: unknown): boolean => /^\s*jdbc:tc:/.test(String(value));

const TAGGED_IMAGE = /^\w[^=&]*[:@][^=&]+$/;

/** The values of a URL's parameters may hold commas, as those of TC_TMPFS and currentSchema do. */
function continues(entry: string, piece: string): boolean {
  if (!isTestcontainersUrl(entry) || !entry.includes('?') || /\s$/.test(entry)) return false;
  const isImage = TAGGED_IMAGE.test(piece) && engineOfImage(piece) !== undefined;
  return /^\S/.test(piece) && !isImage && !isTestcontainersUrl(piece);
}

/** The entries on one line of the list form. */
export function imagesIn(line: string): string[] {
  const entries: string[] = [];
  for (const piece of line.split(',')) {
    entries.push(continues(entries.at(-1) ?? '', piece) ? `${entries.pop()},${piece}` : piece);
  }
  return entries.map((entry) => entry.trim()).filter(Boolean);
}
