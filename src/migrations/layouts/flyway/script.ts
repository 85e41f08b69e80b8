import { existsSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { readOrdinaryFile, readText } from '../../../text/read.ts';
import type { Planning } from '../../layout.ts';
import { readSettingsFile } from '../../part.ts';
import { type Conf, parseConf } from './conf.ts';
import type { Named } from './names.ts';
import { type Placeholders, withPlaceholders } from './placeholders.ts';

type Chunks = AsyncIterable<string> | Iterable<string>;

/** A migration or callback, with its placeholders filled in. */
export interface FlywayScript extends Named {
  /** The script and, if it has one, its `.conf`. */
  files: string[];
  conf: Conf;
  text(): Chunks;
  checksum: number;
}

export async function checksumOf(chunks: Chunks): Promise<number> {
  let sum = 0;
  for await (const chunk of chunks) {
    const text = chunk.replace(/[\r\n]+/g, '');
    // Given nothing, zlib can answer with its initial value.
    if (text) sum = crc32(text, sum);
  }
  return sum | 0;
}

export async function readScript(named: Named, placeholders: Placeholders, planning: Planning): Promise<FlywayScript> {
  const file = named.entry.path;
  const confFile = `${file}.conf`;
  const hasConf = existsSync(confFile);
  const conf = hasConf ? await parseConf(confFile, await readSettingsFile(confFile, planning), placeholders) : {};
  const decoding = { encoding: conf.encoding ?? planning.spec.reading.encoding, exact: conf.encoding !== undefined };
  const replaces = conf.placeholderReplacement ?? planning.spec.placeholders !== false;
  const ordinary = decoding.exact ? undefined : readOrdinaryFile(file);
  const asWritten = (): Chunks => (ordinary === undefined ? readText(file, decoding) : [ordinary]);
  const hasPlaceholders = replaces && (ordinary?.includes('${') ?? true);
  const text = hasPlaceholders ? () => withPlaceholders(asWritten(), placeholders, file) : asWritten;
  // This also finds a placeholder that has no value.
  const asRun = await checksumOf(text());
  const checksum = hasPlaceholders && named.prefix !== 'R' ? await checksumOf(asWritten()) : asRun;
  return { ...named, files: hasConf ? [file, confFile] : [file], conf, text, checksum };
}
