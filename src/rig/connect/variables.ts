import { fillTemplate, kebab } from '../../base/templates.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Rig } from '../record/record.ts';
import { type Connection, connectionOf } from './connections.ts';

const upper = (name: string): string => name.toUpperCase().replace(/\W/g, '_');

export function connectionVariables(name: string, connection: Connection): Record<string, string> {
  const { url, jdbcUrl, host, port, ports = {}, database, username, password } = connection;
  const values = {
    URL: url,
    PLAIN_URL: connection.plainUrl,
    ...Object.fromEntries(
      Object.entries(connection.extraDatabases ?? {}).map(([extra, url]) => [`URL_${upper(extra)}`, url]),
    ),
    CA_FILE: connection.caFile,
    JDBC_URL: jdbcUrl,
    HOST: host,
    PORT: port,
    ...Object.fromEntries(Object.entries(ports).map(([inside, outside]) => [`PORT_${inside}`, outside])),
    DATABASE: database,
    USERNAME: username,
    PASSWORD: password,
    ...Object.fromEntries(Object.entries(connection.details ?? {}).map(([key, value]) => [upper(kebab(key)), value])),
  };
  const prefix = upper(name);
  return Object.fromEntries(
    Object.entries(values).flatMap(([key, value]) =>
      value === undefined ? [] : [[`${prefix}_${key}`, String(value)]],
    ),
  );
}

/** Where two databases would give a preset's variable, the earlier one does. `export` wins over everything. */
export function variablesOf({
  members,
  presets,
  network,
}: Pick<Rig, 'members' | 'presets' | 'network'>): Record<string, string> {
  const variables: Record<string, string> = network ? { DBRIG_NETWORK: network } : {};
  const exported: Record<string, string> = {};
  for (const member of members) {
    const { spec } = member;
    const connection = connectionOf(member);
    const fromPresets = presets.map((preset) => engineNamed(spec.engine).presets[preset]?.(connection) ?? {});
    variables.DATABASE_URL ??= connection.url;
    for (const [name, value] of fromPresets.flatMap(Object.entries)) variables[name] ??= value;
    Object.assign(variables, connectionVariables(spec.name, connection));
    for (const [name, template] of Object.entries(spec.export)) exported[name] = fillTemplate(template, connection);
  }
  return { ...variables, ...exported };
}
