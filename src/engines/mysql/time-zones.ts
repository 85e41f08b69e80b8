import { existsSync } from 'node:fs';
import type { Site } from '../native.ts';

const ZONES = '/usr/share/zoneinfo';
const TABLES = ['time_zone', 'time_zone_name', 'time_zone_transition', 'time_zone_transition_type'];

/** One zone in the output of both servers' tools. What surrounds the zones needs a client, in some versions. */
const ZONE =
  /^INSERT INTO time_zone \(.*\n.*\n.*VALUES \('(.*)', .*\n(?:(?:INSERT INTO time_zone_tr| \(|,\(|;).*\n)*/gm;

/** Statements that give a new server this machine's named time zones. */
export async function timeZoneSql(site: Site): Promise<string> {
  const tool = site.tool('mariadb-tzinfo-to-sql', 'mysql_tzinfo_to_sql');
  if (!tool || !existsSync(ZONES)) {
    const missing = tool ? 'the tzdata package' : 'mysql_tzinfo_to_sql or mariadb-tzinfo-to-sql';
    site.warn(`Named time zones will not work, because ${missing} is not installed.`);
    return '';
  }
  // posix/ and right/ repeat every zone, and would triple the time that loading takes.
  const zones = [...(await site.run([tool, `${ZONES}/`])).matchAll(ZONE)]
    .filter(([, name = '']) => !/^(posix|right)\//.test(name))
    .map(([statements]) => statements);
  const locks = TABLES.map((table) => `${table} WRITE`).join(', ');
  return `USE mysql;\nSET autocommit = 0;\nLOCK TABLES ${locks};\n${zones.join('')}COMMIT;\nUNLOCK TABLES;\n`;
}
