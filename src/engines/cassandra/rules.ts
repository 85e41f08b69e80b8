import type { DatabaseSpec } from '../../base/spec.ts';
import type { Objection } from '../engine.ts';
import type { ServiceRules } from '../service.ts';
import { ADMINISTRATOR, PORT } from './launch.ts';

const OWN_SETTINGS = /^(native_transport_port|start_native_transport|rpc_address|data_file_directories)$/;

export const isInternal = (keyspace: string): boolean =>
  /^(system(_(auth|distributed|schema|traces|views|virtual_schema))?|dbrig_.*)$/.test(keyspace);

/** Why a keyspace cannot have this name. */
export function nameProblem(name: string): string | undefined {
  if (!/^\w{1,48}$/.test(name))
    return `The name of a keyspace is up to 48 ASCII letters, digits and "_", not "${name}".`;
  return isInternal(name) ? `"${name}" is reserved, so a keyspace cannot have that name.` : undefined;
}

export function check({ database, copies, username, password, settings }: DatabaseSpec): Objection | undefined {
  const problem = nameProblem(database) ?? (copies > 0 ? nameProblem(`${database}_${copies}`) : undefined);
  if (problem) return { key: 'database', message: problem };
  if (!password && username !== ADMINISTRATOR) {
    return { key: 'username', message: 'Cassandra has roles only with authentication. Set "password" too.' };
  }
  for (const [name, value] of Object.entries(settings)) {
    const message = OWN_SETTINGS.test(name)
      ? `dbrig sets "${name}" itself. For the host's port, use "port".`
      : /[\r\n]/.test(value) && `The setting "${name}" must be one line of cassandra.yaml.`;
    if (message) return { key: 'settings', message };
  }
  return undefined;
}

export const service: ServiceRules = {
  port: PORT,
  server: /^cassandra$/,
  data: /^\/(var\/lib\/cassandra|opt\/cassandra\/data)(\/|$)/,
  seeding: /^(?!.*(while (true|:)|sleep inf|tail -|cassandra -f|entrypoint\.sh)).*\bcqlsh\b/s,
  clients: /^(cqlsh|nodetool)$/,
  // The image has no variables for a login, so only a mounted file turns authentication on.
  account({ file }) {
    const guarded = /^authenticator:\s*(class_name\s*:)?.*PasswordAuth/m.test(
      file('/etc/cassandra/cassandra.yaml') ?? '',
    );
    return { keys: { password: guarded ? ADMINISTRATOR : '' }, env: {}, own: /^$/ };
  },
};
