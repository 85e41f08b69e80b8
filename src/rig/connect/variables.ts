import { fillTemplate } from '../../base/templates.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Rig } from '../record/record.ts';
import { type Connection, connectionOf } from './connections.ts';

export function connectionVariables(name: string, connection: Connection): Record<string, string> {
  const { url, jdbcUrl, host, port, ports = {}, database, username, password } = connection;
  const values = {
    URL: url,
    JDBC_URL: jdbcUrl,
    HOST: host,
    PORT: port,
    ...Object.fromEntries(Object.entries(ports).map(([inside, outside]) => [`PORT_${inside}`, outside])),
    DATABASE: database,
    USERNAME: username,
    PASSWORD: password,
  };
  const prefix = name.toUpperCase().replaceAll('-', '_');
  return Object.fromEntries(
    Object.entries(values).flatMap(([key, value]) =>
      value === undefined ? [] : [[`${prefix}_${key}`, String(value)]],
    ),
  );
}

/** Where two databases would give a preset's variable, the earlier one does. `export` wins over everything. */
export function variablesOf({ members, presets }: Pick<Rig, 'members' | 'presets'>): Record<string, string> {
  const variables: Record<string, string> = {};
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
