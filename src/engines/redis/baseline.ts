import { deflateSync, inflateSync } from 'node:zlib';
import { keepingBaseline, noBaseline } from '../baseline.ts';
import type { Baseline } from '../capabilities.ts';
import { runCommands } from './commands.ts';
import { type Reply, type Send, type Words, withConnection } from './connect.ts';
import { KEEPER } from './launch.ts';

/** The key and its DUMP are in base64. A time to live of 0 milliseconds means none. */
type SavedKey = [database: string, key: string, timeToLive: string, dump: string];

const KEYS_AT_ONCE = 1000;

/** The keys of every database that has any, a few at a time and with that database selected. */
async function* allKeys(send: Send): AsyncIterable<{ database: string; keys: Buffer[] }> {
  for (const [, database = ''] of String(await send(['INFO', 'keyspace'])).matchAll(/^db(\d+):/gm)) {
    await send(['SELECT', database]);
    const keys = await send<Buffer[]>(['KEYS', '*']);
    for (let at = 0; at < keys.length; at += KEYS_AT_ONCE) yield { database, keys: keys.slice(at, at + KEYS_AT_ONCE) };
  }
}

async function dumpAll(send: Send): Promise<SavedKey[]> {
  const saved: SavedKey[] = [];
  for await (const { database, keys } of allKeys(send)) {
    const dumps = keys.map((key) =>
      Promise.all([key, send<Buffer | null>(['DUMP', key]), send<string>(['PTTL', key])]),
    );
    for (const [key, dump, left] of await Promise.all(dumps)) {
      const expired = left === '-2' || left === '0';
      if (dump && !expired)
        saved.push([database, key.toString('base64'), left === '-1' ? '0' : left, dump.toString('base64')]);
    }
  }
  return saved;
}

/**
 * Tests call FLUSHALL, SCRIPT FLUSH and FUNCTION FLUSH, and count keys. The access rules are the one store that none of
 * this touches, so the seeded state is the key pattern of an account.
 */
async function keep(send: Send): Promise<void> {
  const packed = deflateSync(JSON.stringify(await dumpAll(send)), { level: 1 }).toString('base64url');
  await send(['ACL', 'SETUSER', KEEPER, 'reset', `~${packed}`]);
}

async function kept(send: Send): Promise<SavedKey[] | undefined> {
  const fields = (await send<Reply[] | null>(['ACL', 'GETUSER', KEEPER])) ?? [];
  // Redis 6 gives a list of bare patterns, and later versions the rule.
  const packed = String(fields[fields.findIndex((field) => String(field) === 'keys') + 1] ?? '').replace(/^~/, '');
  return packed ? JSON.parse(inflateSync(Buffer.from(packed, 'base64url')).toString()) : undefined;
}

function restoring(saved: SavedKey[]): Words[] {
  return saved.flatMap(([number, key, timeToLive, dump], index): Words[] => [
    ...(number === saved[index - 1]?.[0] ? [] : [['SELECT', number]]),
    ['RESTORE', Buffer.from(key, 'base64'), timeToLive, Buffer.from(dump, 'base64'), 'REPLACE'],
  ]);
}

export const baseline: Baseline = {
  record: (database, task) => keepingBaseline(database, task, () => withConnection(database.admin, task.signal, keep)),

  restore: (database, _name, task) =>
    withConnection(database.admin, task.signal, async (send) => {
      const saved = await kept(send);
      if (!saved) throw noBaseline(database.spec.name);
      // FLUSHALL would drop search indexes too.
      for await (const { keys } of allKeys(send)) await send(['UNLINK', ...keys]);
      const commands = restoring(saved).map((words) => ({ words }));
      await runCommands(send, commands);
    }),
};
