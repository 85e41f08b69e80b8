import { deflateSync, inflateSync } from 'node:zlib';
import { keepingBaseline, noBaseline } from '../baseline.ts';
import type { Baseline } from '../capabilities.ts';
import { runCommands } from './commands.ts';
import { type Reply, type Send, type Words, withConnection } from './connect.ts';
import { KEEPER } from './launch.ts';

/** Bytes are in base64, and times to live in milliseconds. */
interface SavedKey {
  database: string;
  key: string;
  /** 0 for none. */
  timeToLive: string;
  dump: string;
  /** Of a hash some of whose fields expire. Its dump has those moments, which will have passed. -1 is none. */
  fields?: [name: string, value: string, timeToLive: string][] | undefined;
}

interface Saved {
  keys: SavedKey[];
  /** The libraries of functions, from Redis 7. */
  functions: string | undefined;
}

const pack = (bytes: Buffer): string => bytes.toString('base64');
const unpack = (text: string): Buffer => Buffer.from(text, 'base64');

const KEYS_AT_ONCE = 1000;

/** The keys of every database that has any, a few at a time and with that database selected. */
async function* allKeys(send: Send): AsyncIterable<{ database: string; keys: Buffer[] }> {
  for (const [, database = ''] of String(await send(['INFO', 'keyspace'])).matchAll(/^db(\d+):/gm)) {
    await send(['SELECT', database]);
    const keys = await send<Buffer[]>(['KEYS', '*']);
    for (let at = 0; at < keys.length; at += KEYS_AT_ONCE) yield { database, keys: keys.slice(at, at + KEYS_AT_ONCE) };
  }
}

async function knows(send: Send, command: string): Promise<boolean> {
  return (await send<Reply[]>(['COMMAND', 'INFO', command]))[0] !== null;
}

async function expiringFields(send: Send, key: Buffer): Promise<SavedKey['fields']> {
  if (String(await send(['TYPE', key])) !== 'hash') return undefined;
  const pairs = await send<Buffer[]>(['HGETALL', key]);
  const names = pairs.filter((_, at) => at % 2 === 0);
  const left = names.length > 0 ? await send<string[]>(['HPTTL', key, 'FIELDS', String(names.length), ...names]) : [];
  if (left.every((time) => time === '-1')) return undefined;
  return names.flatMap((name, at) =>
    left[at] === '-2' ? [] : [[pack(name), pack(pairs[2 * at + 1] as Buffer), left[at] ?? '-1']],
  );
}

async function dumpAll(send: Send): Promise<Saved> {
  const saved: SavedKey[] = [];
  const fieldsExpire = await knows(send, 'HPTTL');
  for await (const { database, keys } of allKeys(send)) {
    const dumps = keys.map((key) =>
      Promise.all([
        key,
        send<Buffer | null>(['DUMP', key]),
        send<string>(['PTTL', key]),
        fieldsExpire ? expiringFields(send, key) : undefined,
      ]),
    );
    for (const [key, dump, left, fields] of await Promise.all(dumps)) {
      if (!dump || left === '-2' || left === '0') continue;
      saved.push({ database, key: pack(key), timeToLive: left === '-1' ? '0' : left, dump: pack(dump), fields });
    }
  }
  const functions = (await knows(send, 'FUNCTION')) ? pack(await send<Buffer>(['FUNCTION', 'DUMP'])) : undefined;
  return { keys: saved, functions };
}

/**
 * Tests call FLUSHALL, SCRIPT FLUSH and FUNCTION FLUSH, and count keys. The access rules are the one store that none of
 * this touches, so the seeded state is the key pattern of an account.
 */
async function keep(send: Send): Promise<void> {
  const packed = deflateSync(JSON.stringify(await dumpAll(send)), { level: 1 }).toString('base64url');
  await send(['ACL', 'SETUSER', KEEPER, 'reset', `~${packed}`]);
}

async function kept(send: Send): Promise<Saved | undefined> {
  const fields = (await send<Reply[] | null>(['ACL', 'GETUSER', KEEPER])) ?? [];
  // Redis 6 gives a list of bare patterns, and later versions the rule.
  const packed = String(fields[fields.findIndex((field) => String(field) === 'keys') + 1] ?? '').replace(/^~/, '');
  return packed ? JSON.parse(inflateSync(Buffer.from(packed, 'base64url')).toString()) : undefined;
}

function restoring({ key: name, timeToLive, dump, fields }: SavedKey): Words[] {
  const key = unpack(name);
  if (!fields) return [['RESTORE', key, timeToLive, unpack(dump), 'REPLACE']];
  return [
    ['HSET', key, ...fields.flatMap(([field, value]) => [unpack(field), unpack(value)])],
    ...fields
      .filter(([, , left]) => left !== '-1')
      .map(([field, , left]) => ['HPEXPIRE', key, left, 'FIELDS', '1', unpack(field)]),
    ...(timeToLive === '0' ? [] : [['PEXPIRE', key, timeToLive]]),
  ];
}

export const baseline: Baseline = {
  record: (database, task) => keepingBaseline(database, task, () => withConnection(database.admin, task.signal, keep)),

  // One transaction, since the server serves the clients that wait on a key only after it.
  restore: (database, _name, task) =>
    withConnection(database.admin, task.signal, async (send) => {
      const saved = await kept(send);
      if (!saved?.keys) throw noBaseline(database.spec.name);
      const commands: Words[] = [['MULTI']];
      // FLUSHALL would drop search indexes too.
      for await (const { database: number, keys } of allKeys(send))
        commands.push(['SELECT', number], ['UNLINK', ...keys]);
      for (const [at, key] of saved.keys.entries()) {
        if (key.database !== saved.keys[at - 1]?.database) commands.push(['SELECT', key.database]);
        commands.push(...restoring(key));
      }
      if (saved.functions) commands.push(['FUNCTION', 'RESTORE', unpack(saved.functions), 'FLUSH']);
      await runCommands(
        send,
        [...commands, ['EXEC']].map((words) => ({ words })),
      );
    }),
};
