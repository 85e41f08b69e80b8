import { lstatSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { unzipSync } from 'fflate';
import { sha256 } from '../../base/digest.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import { FORMAT, MANIFEST, type Manifest, manifestSchema } from './manifest.ts';

export const LARGEST_BYTES = 2 ** 31 - 1;
const LEAVES_FOLDER = /^[/\\]|^[a-z]:|(^|[/\\])\.\.([/\\]|$)/i;

export interface Snapshot {
  manifest: Manifest;
  /** Every file that the manifest names, checked against its digest. */
  files: Map<string, Buffer>;
}

type Reader = (name: string) => Buffer | undefined;

function folderReader(folder: string): Reader {
  return (name) => {
    const stats = lstatSync(join(folder, name), { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw new Error(`${name} is a link or a folder`);
    return stats && readFileSync(join(folder, name));
  };
}

/** Nothing is unpacked to disk, and nothing that is not asked for. The files may lie in one folder of the archive. */
function zipReader(file: string): Reader {
  const zip = readFileSync(file);
  const sizes = new Map<string, number>();
  unzipSync(zip, { filter: ({ name, originalSize }) => !sizes.set(name, originalSize) });
  const stray = [...sizes.keys()].find((name) => LEAVES_FOLDER.test(name));
  if (stray) throw new Error(`the path ${JSON.stringify(stray)} leaves its folder`);
  const folder = posix.dirname([...sizes.keys()].find((name) => posix.basename(name) === MANIFEST) ?? '');
  let room = LARGEST_BYTES;
  return (name) => {
    const path = posix.join(folder, name);
    room -= sizes.get(path) ?? 0;
    if (room < 0) throw new Error('it unpacks to more than 2 GB');
    const bytes = unzipSync(zip, { filter: (entry) => entry.name === path })[path];
    return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  };
}

function manifestOf(text: string, file: string): Manifest {
  const value = JSON.parse(text.replace(/^\ufeff/, ''));
  if (value?.format > FORMAT) {
    throw new Failure(
      `This snapshot has version ${Number(value.format)} of the format, and this dbrig opens version ${FORMAT}.`,
      {
        place: { file },
        hint: 'Update dbrig.',
      },
    );
  }
  const result = manifestSchema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const path = [...(issue?.path ?? []), ...(issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [])];
  throw new Error(`${MANIFEST} has a wrong ${JSON.stringify(path.join('.'))}`);
}

/** Reads and checks a zip file or a folder, all before anything starts. */
export function readSnapshot(file: string): Snapshot {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new Failure('There is no such file or folder.', { place: { file } });
  try {
    const read = stats.isDirectory() ? folderReader(file) : zipReader(file);
    const text = read(MANIFEST)?.toString();
    if (text === undefined) {
      const hint = 'A job adds one to its artifact with "snapshot: on-failure".';
      throw new Failure(`There is no snapshot here: ${MANIFEST} is missing.`, { place: { file }, hint });
    }
    const manifest = manifestOf(text, file);
    const files = new Map<string, Buffer>();
    for (const state of manifest.databases.flatMap(({ states }) => states)) {
      const content = read(state.file);
      if (!content || sha256(content) !== state.sha256)
        throw new Error(`${state.file} is ${content ? 'damaged' : 'missing'}`);
      files.set(state.file, content);
    }
    return { manifest, files };
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    throw new Failure(`This snapshot cannot be opened: ${messageOf(cause)}.`, {
      place: { file },
      hint: 'Download it again.',
      cause,
    });
  }
}
