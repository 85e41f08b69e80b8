import { Failure } from '../../base/errors.ts';
import type { Words } from './connect.ts';

export const isProtocol = (head: Buffer): boolean => /^\*\d+\r\n\$/.test(head.toString('latin1', 0, 16));

/** The commands of a file in the protocol's own form, as `redis-cli --pipe` takes it. */
export function* protocolCommands(bytes: Buffer, file: string): Iterable<Words> {
  let at = 0;
  function fail(): never {
    const line = bytes.toString('latin1', 0, at).split('\n').length;
    throw new Failure("This file in Redis's protocol is cut short or damaged here.", { place: { file, line } });
  }
  function number(mark: string): number {
    const [whole, digits] = /^.(\d+)\r\n/.exec(bytes.toString('latin1', at, at + 14)) ?? [];
    if (!whole?.startsWith(mark)) fail();
    at += whole.length;
    return Number(digits);
  }
  while (at < bytes.length) {
    // Programs that print such files often add a line feed.
    if (bytes[at] === 10 || bytes[at] === 13) {
      at++;
      continue;
    }
    const words: Words = [];
    for (let left = number('*'); left > 0; left--) {
      const length = number('$');
      if (bytes.toString('latin1', at + length, at + length + 2) !== '\r\n') fail();
      words.push(bytes.subarray(at, at + length));
      at += length + 2;
    }
    yield words;
  }
}
