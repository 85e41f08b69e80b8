import { createHash } from 'node:crypto';
import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describeError, Failure } from '../../base/errors.ts';
import { formatBytes, formatDuration } from '../../base/format.ts';
import type { Task } from '../../base/task.ts';
import type { Snapshots } from '../../engines/capabilities.ts';
import { engineNamed } from '../../engines/index.ts';
import { databaseOf } from '../connect/connections.ts';
import { copiesOf } from '../record/copies.ts';
import type { Member, Rig } from '../record/record.ts';
import type { Keeping } from '../report/aftermath.ts';
import { logsDirectory } from '../report/logs.ts';
import { redact } from '../report/redact.ts';
import { type Described, FORMAT, MANIFEST, type Manifest, type Stored } from './manifest.ts';

const SETTINGS_FILE = /\.(conf|cnf|ini)$/;
const SECRET = /PASSWORD|PASSWD|PWD|SECRET|TOKEN|KEY|CREDENTIAL/i;
/** dbrig sets these itself, from the keys and the new password. */
const OF_THE_LOGIN = /_(USER|DB|DATABASE|HOST_AUTH_METHOD)(_FILE)?$/;
const PIECE_BYTES = 2 ** 20;

interface Taking {
  rig: Rig;
  keeping: Keeping;
  task: Task;
  /** The bytes that are left of the limit. */
  room: number;
}

function describe({ spec }: Member): Omit<Described, 'states'> {
  const {
    image,
    platform,
    engine,
    database,
    username,
    superuser,
    schemas,
    settings,
    entrypoint,
    command,
    storage,
    reset,
    tls,
  } = spec;
  const env = Object.entries(spec.env).filter(([name]) => !SECRET.test(name) && !OF_THE_LOGIN.test(name));
  const copied = (spec.files?.entries ?? []).filter(({ type, name }) => type === 'file' && SETTINGS_FILE.test(name));
  const texts = [
    ...copied.map(({ name, source }) => [name.replace(/^\/?/, '/'), readFileSync(source, 'utf8')]),
    ...(spec.optionFiles ?? []).flatMap(({ path, text }) => (path ? [[path, text]] : [])),
    ...Object.entries({ ...spec.service?.texts, ...spec.texts }).filter(([path]) => SETTINGS_FILE.test(path)),
  ];
  return {
    name: spec.name,
    keys: {
      ...{ image, platform, engine, database, username, superuser, schemas },
      ...{ settings, entrypoint, command, storage, reset, tls },
      'extra-databases': spec.extraDatabases,
      env: Object.fromEntries(env),
    },
    texts: Object.fromEntries(texts.map(([path, text = '']) => [path, text.replace(/^\s*password\s*=.*/gim, '')])),
  };
}

/** The file is gzip members in a row, so that the dump is never held in memory. It is removed if the dump fails. */
async function store(
  taking: Taking,
  member: Member,
  snapshots: Snapshots,
  database: string | undefined,
  file: string,
): Promise<Stored> {
  const { rig, keeping, task } = taking;
  const [path, hash, full] = [join(logsDirectory(rig.directory), file), createHash('sha256'), new AbortController()];
  const deadline = AbortSignal.timeout(keeping.timeout);
  const pending: Buffer[] = [];
  let [waiting, written] = [0, 0];
  function flush(): void {
    const piece = gzipSync(Buffer.concat(pending.splice(0)), { level: 3 });
    [waiting, written] = [0, written + piece.length];
    hash.update(piece);
    if (written > taking.room)
      throw new Failure(`It would pass its limit of ${formatBytes(keeping.snapshotLimit)}. Raise "snapshot-limit".`);
    appendFileSync(path, piece);
  }
  function write(chunk: Buffer): void {
    if (full.signal.aborted) return;
    pending.push(chunk);
    waiting += chunk.length;
    try {
      if (waiting >= PIECE_BYTES) flush();
    } catch (error) {
      full.abort(error);
    }
  }
  try {
    const signal = AbortSignal.any([task.signal, full.signal, deadline]);
    const notes = await snapshots.dump(databaseOf(member), database, write, { ...task, signal });
    full.signal.throwIfAborted();
    flush();
    taking.room -= written;
    return { database, file, sha256: hash.digest('hex'), notes };
  } catch (error) {
    rmSync(path, { force: true });
    throw (
      full.signal.reason ??
      (deadline.aborted ? new Failure(`It took longer than ${formatDuration(keeping.timeout)}.`) : error)
    );
  }
}

/** The database itself comes first: without it the rest is of no use. */
async function statesOf(taking: Taking, member: Member, snapshots: Snapshots): Promise<Stored[]> {
  const { spec } = member;
  const states: Stored[] = [];
  for (const database of [spec.database, undefined, ...(spec.extraDatabases ?? []), ...copiesOf(taking.rig, member)]) {
    try {
      states.push(await store(taking, member, snapshots, database, `${spec.name}.${states.length}.snapshot.gz`));
    } catch (error) {
      const what = states.length === 0 ? spec.name : `${database ?? 'the seeded state'} of ${spec.name}`;
      taking.task.reporter.warn(`The snapshot lacks ${what}. ${redact(describeError(error), taking.rig.members)}`);
      if (states.length === 0) break;
    }
  }
  return states;
}

/** Writes each database as it is now beside the logs, and returns the files. */
export async function takeSnapshot(rig: Rig, keeping: Keeping, task: Task): Promise<string[]> {
  const directory = logsDirectory(rig.directory);
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  const taking = { rig, keeping, task, room: keeping.snapshotLimit };
  const manifest: Manifest = { format: FORMAT, databases: [] };
  for (const member of rig.members) {
    const { name, engine, build, image } = member.spec;
    const snapshots = await engineNamed(engine).snapshots?.();
    if (!snapshots) task.reporter.info(`The snapshot leaves out ${name}: the ${engine} engine has none.`);
    const states = snapshots ? await statesOf(taking, member, snapshots) : [];
    if (states.length === 0) continue;
    if (build)
      task.reporter.warn(`The image of ${name} was built here, so its snapshot names the base image ${image}.`);
    manifest.databases.push({ ...describe(member), states });
  }
  if (manifest.databases.length === 0) return [];
  writeFileSync(join(directory, MANIFEST), `${JSON.stringify(manifest)}\n`);
  return [MANIFEST, ...manifest.databases.flatMap(({ states }) => states.map(({ file }) => file))].map((file) =>
    join(directory, file),
  );
}
