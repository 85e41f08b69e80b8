import type { DatabaseSpec } from '../../base/spec.ts';
import type { ContainerPlan, ImageFacts } from '../container.ts';

// The entrypoint sources this. Its name sorts first in any locale. posix/ and right/ only repeat every zone.
const SCRIPT = `dbrig_zones=$(mktemp -d)
find /usr/share/zoneinfo -mindepth 1 -maxdepth 1 ! -name posix ! -name right -exec ln -s -t "$dbrig_zones" {} +
mariadb-tzinfo-to-sql --skip-write-binlog "$dbrig_zones" | docker_process_sql --database=mysql
rm -r "$dbrig_zones"
`;

/** Loads named time zones in a third of the time that the entrypoint of MariaDB 10.5 or later takes. */
export function quickZones(spec: DatabaseSpec, image: ImageFacts): Pick<ContainerPlan, 'env' | 'files'> | undefined {
  const known = /^1:(10\.([5-9]|\d\d)|1[1-9])\./.test(image.env.MARIADB_VERSION ?? '');
  const chosen = Object.keys({ ...image.env, ...spec.env }).some((name) => name.endsWith('_INITDB_SKIP_TZINFO'));
  if (!known || chosen || image.entrypoint.join(' ') !== 'docker-entrypoint.sh') return undefined;
  return {
    env: { MARIADB_INITDB_SKIP_TZINFO: '1' },
    files: [{ path: '/docker-entrypoint-initdb.d/!000000000000-dbrig-zones.sh', content: SCRIPT, mode: 0o644 }],
  };
}
