import { type Boot, type ContainerPlan, type ImageFacts, splitCommand } from '../container.ts';
import { renewalSql } from './renewal.ts';
import { serverOptions } from './server-options.ts';

const DATA = '/var/lib/mysql';

export function planContainer({ spec, password, bootPassword, restored }: Boot, image: ImageFacts): ContainerPlan {
  const own = splitCommand(image.command, 'mysqld');
  const { executable, rest } = spec.command.length > 0 ? splitCommand(spec.command, own.executable) : own;
  const renewal = { path: `${DATA}/.dbrig-password`, content: renewalSql(spec.username, password) };
  // The server accepts an option that names its configuration file only as its first.
  const first = rest.filter((option) => /^--(no-defaults|defaults-)/.test(option));
  return {
    ports: [3306],
    env: {
      // MariaDB's images read the MYSQL_ names too, and its old ones read no others.
      MYSQL_ROOT_PASSWORD: bootPassword,
      MYSQL_ROOT_HOST: '%',
      // An image's own init scripts run in this database. The entrypoint's client may not speak UTF-8.
      ...(/^[\w-]+$/.test(spec.database) ? { MYSQL_DATABASE: spec.database } : {}),
    },
    command: [
      executable,
      ...first,
      ...serverOptions(spec, rest),
      ...rest.filter((option) => !first.includes(option)),
      ...(restored ? [`--init-file=${renewal.path}`] : []),
    ],
    dataDirectory: DATA,
    restart: {
      user: 'mysql',
      stopSignal: 'TERM',
      // The first holds a password in the clear, and the second is a link out of the data directory.
      discard: ['.my-healthcheck.cnf', 'mysql.sock'],
      renewal: restored ? renewal : undefined,
    },
  };
}
