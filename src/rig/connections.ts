import type { Database, Login } from '../base/database.ts';
import { Failure } from '../base/errors.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Urls } from '../engines/engine.ts';
import { engineNamed } from '../engines/index.ts';
import type { Member, Rig } from './record.ts';

/** One entry of the `connections` output. */
export interface Connection extends Login, Urls {
  engine: string;
  containerId: string;
  imageCacheHit: boolean;
  stateCacheHit: boolean;
  /** The URLs of `spec.copies`. */
  copies: string[];
}

export function copyNames({ database, copies }: DatabaseSpec): string[] {
  return Array.from({ length: copies }, (_, index) => `${database}_${index + 1}`);
}

export function databaseOf({ spec, address, password }: Member): Database {
  if (!address) throw new Failure(`${spec.name} has not started.`);
  const user = { host: address.host, port: address.port, database: spec.database, username: spec.username, password };
  return { spec, user, admin: { ...user, username: engineNamed(spec.engine).administrator } };
}

/** The URL of another database in a member's server. */
export function urlOfCopy(member: Member, database: string): string {
  return engineNamed(member.spec.engine).urls({ ...databaseOf(member).user, database }, member.spec).url;
}

export function connectionOf(member: Member): Connection {
  const { spec, user } = databaseOf(member);
  return {
    engine: spec.engine,
    ...engineNamed(spec.engine).urls(user, spec),
    ...user,
    containerId: member.address?.containerId ?? '',
    imageCacheHit: member.imageCacheHit,
    stateCacheHit: member.stateCacheHit,
    copies: copyNames(spec).map((name) => urlOfCopy(member, name)),
  };
}

export function connectionsOf(rig: Rig): Record<string, Connection> {
  return Object.fromEntries(rig.members.map((member) => [member.spec.name, connectionOf(member)]));
}
