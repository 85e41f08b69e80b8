import { isUtf8 } from 'node:buffer';
import type { Queries } from '../capabilities.ts';
import { parseCommands, runCommands } from './commands.ts';
import { type Reply, withConnection } from './connect.ts';

function valuesOf(reply: Reply): (string | null)[] {
  if (Array.isArray(reply)) return reply.flatMap(valuesOf);
  if (Buffer.isBuffer(reply) && !isUtf8(reply)) return [reply.toString('hex').replace(/../g, '\\x$&')];
  return [reply === null ? null : String(reply)];
}

export const queries: Queries = {
  async query(database, text, task) {
    const commands = parseCommands(text);
    const replies = await withConnection(database.user, task.signal, (send) => runCommands(send, commands, 1));
    return replies.map((reply) => ({ columns: ['reply'], rows: valuesOf(reply).map((value) => [value]) }));
  },
};
