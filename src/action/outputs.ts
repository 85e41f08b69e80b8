import * as core from '@actions/core';
import { kebab } from '../base/templates.ts';
import { connectionsOf } from '../rig/connect/connections.ts';
import { variablesOf } from '../rig/connect/variables.ts';
import type { Rig } from '../rig/record/record.ts';

const FIELDS = {
  url: 'url',
  'plain-url': 'plainUrl',
  'ca-file': 'caFile',
  'jdbc-url': 'jdbcUrl',
  'r2dbc-url': 'r2dbcUrl',
  host: 'host',
  port: 'port',
  database: 'database',
  username: 'username',
  password: 'password',
  'container-id': 'containerId',
  'image-cache-hit': 'imageCacheHit',
  'state-cache-hit': 'stateCacheHit',
} as const;

/** Sets the step's outputs and the variables of later steps. */
export function publish(rig: Rig): void {
  const connections = connectionsOf(rig);
  const named = rig.members.map(({ spec }) => ({ prefix: `${spec.name}-`, connection: connections[spec.name] }));
  // The first database comes last, so that one called `jdbc` cannot take `jdbc-url` from it.
  for (const { prefix, connection } of [...named, { ...named[0], prefix: '' }]) {
    for (const [output, field] of Object.entries(FIELDS)) core.setOutput(prefix + output, connection?.[field]);
    for (const [name, value] of Object.entries(connection?.details ?? {})) core.setOutput(prefix + kebab(name), value);
    for (const [name, url] of Object.entries(connection?.extraDatabases ?? {}))
      core.setOutput(`${prefix}url-${name}`, url);
  }
  core.setOutput('connections', connections);
  core.setOutput('network', rig.network);
  core.setOutput('state-directory', rig.directory);
  for (const [name, value] of Object.entries(variablesOf(rig))) core.exportVariable(name, value);
  core.exportVariable('DBRIG_STATE_DIR', rig.directory);
}
