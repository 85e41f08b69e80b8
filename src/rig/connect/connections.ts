import type { Database, Login } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import { copyNames } from '../../base/spec.ts';
import type { Urls } from '../../engines/engine.ts';
import { engineNamed } from '../../engines/index.ts';
import { runtimeNamed } from '../../runtimes/index.ts';
import type { Member, Rig } from '../record/record.ts';

/** One entry of the `connections` output. */
export interface Connection extends Login, Urls {
  engine: string;
  /** With `spec.ports`, the exported port for each of them. */
  ports?: Record<number, number> | undefined;
  containerId: string;
  imageCacheHit: boolean;
  stateCacheHit: boolean;
  /** The URLs of `spec.copies`. */
  copies: string[];
  /** The URL of each of `spec.extraDatabases`. */
  extraDatabases?: Record<string, string> | undefined;
}

export function databaseOf({ spec, runtime, address, password, administrator, caFile }: Member): Database {
  if (!address) throw new Failure(`${spec.name} has not started.`);
  const user = {
    host: address.host,
    port: address.port,
    database: spec.database,
    username: spec.username,
    password,
    ...(caFile && { caFile }),
  };
  const { containerId } = address;
  const execute: Database['execute'] = async (command, how) => {
    const outcome = await (await runtimeNamed(runtime)).execute?.(containerId, command, how);
    if (!outcome) throw new Failure(`The ${runtime} runtime cannot run a command beside a server.`);
    return outcome;
  };
  const username = administrator ?? engineNamed(spec.engine).administrator;
  const admin = {
    ...user,
    username,
    password: username === spec.username ? password : (spec.adminPassword ?? password),
  };
  return { spec, user, admin, execute: containerId ? execute : undefined };
}

/** The URL of another database in a member's server. */
export function urlOfCopy(member: Member, database: string): string {
  return engineNamed(member.spec.engine).urls({ ...databaseOf(member).user, database }, member.spec).url;
}

function withParameters(urls: Urls, parameters: Record<string, string> | undefined): Urls {
  if (!urls.jdbcUrl || !parameters) return urls;
  const [address, query = ''] = urls.jdbcUrl.split('?');
  const pairs = Object.entries({ ...Object.fromEntries(new URLSearchParams(query)), ...parameters });
  return { ...urls, jdbcUrl: `${address}?${pairs.map((pair) => pair.join('=')).join('&')}` };
}

export function connectionOf(member: Member): Connection {
  const { spec, user } = databaseOf(member);
  return {
    engine: spec.engine,
    ...withParameters(engineNamed(spec.engine).urls(user, spec, member.facts), spec.jdbcParameters),
    ...user,
    ...(spec.ports && { ports: member.address?.ports }),
    containerId: member.address?.containerId ?? '',
    imageCacheHit: member.imageCacheHit,
    stateCacheHit: member.stateCacheHit,
    copies: copyNames(spec).map((name) => urlOfCopy(member, name)),
    ...(spec.extraDatabases && {
      extraDatabases: Object.fromEntries(spec.extraDatabases.map((name) => [name, urlOfCopy(member, name)])),
    }),
  };
}

export function connectionsOf(rig: Rig): Record<string, Connection> {
  return Object.fromEntries(rig.members.map((member) => [member.spec.name, connectionOf(member)]));
}
