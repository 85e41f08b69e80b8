import { existsSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { readText } from '../../../text/read.ts';
import type { Planning } from '../../layout.ts';
import { type Part, planPart, readMarkedFile } from '../../part.ts';
import { type Conf, parseConf } from './conf.ts';
import type { Named } from './names.ts';
import { type Placeholders, withPlaceholders } from './placeholders.ts';

/** A migration or callback, with its placeholders filled in. */
export interface FlywayScript extends Named {
  /** The script and, if it has one, its `.conf`. */
  files: string[];
  conf: Conf;
  part: Part;
  checksum: number;
}

export async function checksumOf(chunks: AsyncIterable<string> | Iterable<string>): Promise<number> {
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
  const conf = hasConf ? await parseConf(confFile, await readMarkedFile(confFile, planning), placeholders) : {};
  const decoding = { encoding: conf.encoding ?? planning.spec.reading.encoding, exact: conf.encoding !== undefined };
  const replaces = conf.placeholderReplacement ?? planning.spec.placeholders !== false;
  const asWritten = (): AsyncIterable<string> => readText(file, decoding);
  const asRun = (): AsyncIterable<string> =>
    replaces ? withPlaceholders(asWritten(), placeholders, file) : asWritten();
  return {
    ...named,
    files: hasConf ? [file, confFile] : [file],
    conf,
    part: await planPart(planning.engine.dialect, () => ({ file, chunks: asRun() })),
    checksum: await checksumOf(named.prefix === 'R' ? asRun() : asWritten()),
  };
}
