import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { displayPath, Failure } from '../../base/errors.ts';
import { filesOf } from '../../base/files.ts';
import { count } from '../../base/format.ts';
import { readLimited } from '../../datasets/formats/tree.ts';
import { LIMITS } from '../../datasets/limits.ts';
import type { ReadContext } from '../../datasets/part.ts';
import { readBytes, readFirstBytes } from '../../text/bytes.ts';
import { compressionByName } from '../../text/compression/index.ts';
import { formatOf, HEAD_BYTES, unloadable } from '../../text/formats.ts';
import type { Fixtures } from '../capabilities.ts';
import { planningContext, readTree } from '../document-files.ts';
import { type FileKind, filesOfKind } from '../file-kinds.ts';
import { COMMANDS_AT_ONCE, type Command, parseCommands, refuseUnanswered, runCommands } from './commands.ts';
import type { Send, Words } from './connect.ts';
import { withConnection } from './connect.ts';
import { keyCommands } from './keys.ts';
import { isProtocol, protocolCommands } from './protocol-file.ts';
import { snapshotCommands } from './snapshot/index.ts';

const FIXTURES: FileKind = {
  ending: /(?<!(^|[/\\])(readme|licen[cs]e))\.(redis|txt|ya?ml|json)(\.(?:gz|xz|zst))?$/i,
  hint: 'Redis fixtures end in .redis or .txt for commands, and in .yml, .yaml or .json for keys and values. Snapshots may have any name.',
};

async function readFixture(file: string, context: ReadContext): Promise<Command[]> {
  if (!/\.(redis|txt)(\.(?:gz|xz|zst))?$/i.test(file)) return keyCommands(await readTree(file, context), file);
  return parseCommands(await readLimited(file, context, LIMITS.jsonSize), file);
}

type Binary = (bytes: Buffer, file: string) => Iterable<Words>;

async function binaryKind(file: string): Promise<Binary | undefined> {
  const head = await readFirstBytes(file, HEAD_BYTES);
  const format = formatOf(file, head);
  if (format && format !== 'a Redis snapshot') throw unloadable(file, format);
  if (!format && /\.rdb\b/i.test(basename(file)))
    throw new Failure('This is not a Redis snapshot.', { place: { file } });
  return format ? snapshotCommands : isProtocol(head) ? protocolCommands : undefined;
}

async function runBinary(send: Send, file: string, read: Binary): Promise<number> {
  const bytes = compressionByName(file) ? await buffer(readBytes(file)) : readFileSync(file);
  const batch: Command[] = [];
  let total = 0;
  for (const words of read(bytes, file)) {
    total++;
    refuseUnanswered(words, { file });
    if (batch.push({ words, place: { file } }) === COMMANDS_AT_ONCE) await runCommands(send, batch.splice(0));
  }
  await runCommands(send, batch);
  return total;
}

export const fixtures: Fixtures = {
  async planFixtures(spec, reporter) {
    const binaries = new Map<string, Binary | undefined>();
    for (const file of filesOf(spec.fixtures)) binaries.set(file, await binaryKind(file));
    const ending = { test: (file: string): boolean => FIXTURES.ending.test(file) || binaries.get(file) !== undefined };
    const files = filesOfKind(spec.fixtures, { ...FIXTURES, ending }, reporter);
    const scripts = new Map<string, Command[] | Binary>();
    for (const file of files)
      scripts.set(file, binaries.get(file) ?? (await readFixture(file, planningContext(spec.reading, reporter))));
    return {
      files,
      async run(database, task) {
        // Each file has its own connection, so that its SELECT does not reach the next.
        for (const [file, script] of scripts) {
          const total = await withConnection(database.user, task.signal, async (send) =>
            Array.isArray(script) ? (await runCommands(send, script)).length : runBinary(send, file, script),
          );
          task.reporter.info(`Ran ${count(total, 'command')} from ${displayPath(file)}`);
        }
      },
    };
  },
};
