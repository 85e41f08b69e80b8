import { shellWith } from '../../base/programs.ts';
import { type Boot, type ContainerPlan, type ImageFacts, splitCommand } from '../container.ts';
import { TLS_FOLDER, takeKey } from '../tls.ts';
import addDefaults from './defaults.sh';
import { optionsIn } from './option-file.ts';
import { renewalSql, TEMPORARY_FILES } from './renewal.ts';
import { defaultsFor, settingArguments } from './server-options.ts';
import { quickZones } from './zones-script.ts';

const DATA = '/var/lib/mysql';
/** A my.cnf from production may move the server away from where dbrig reaches it. */
const PINS = '--port=3306 --bind-address=0.0.0.0 --skip-networking=0';

export function planContainer({ spec, password, bootPassword, restored }: Boot, image: ImageFacts): ContainerPlan {
  const own = splitCommand(image.command, 'mysqld');
  const { executable, rest } = spec.command.length > 0 ? splitCommand(spec.command, own.executable) : own;
  const renewal = { path: `${DATA}/.dbrig-password`, content: renewalSql(spec, password) };
  // The server accepts an option that names its configuration file only as its first.
  const first = rest.filter((option) => /^--(no-defaults|defaults-)/.test(option));
  const optionFiles = spec.optionFiles ?? [];
  const fromFiles = optionFiles.flatMap(({ text }) => optionsIn(text));
  const others = rest.filter((option) => !first.includes(option));
  const tls = ['ca=%/ca.crt', 'cert=%/server.crt', 'key=%/server.key'].map(
    (text) => `--ssl-${text.replace('%', TLS_FOLDER)}`,
  );
  const settings = [...(spec.tls ? tls : []), ...settingArguments(spec)];
  const defaults = defaultsFor(spec, rest).map(({ argument, rivals }) => [argument, ...rivals].join(' '));
  // The server takes one such file, and a warm start needs it for the password.
  const hasInitFile = [...fromFiles, ...rest, ...Object.keys(spec.settings)].some((name) =>
    /^-*init[-_]file/.test(name),
  );
  const zones = restored ? undefined : quickZones(spec, image);
  // The server reads neither a byte-order mark nor UTF-16.
  const recoded = optionFiles.flatMap(({ path, text }) => (path ? [{ path, content: `${text}\n`, mode: 0o644 }] : []));
  return {
    ports: [3306],
    env: {
      ...zones?.env,
      // MariaDB's images read the MYSQL_ names too, and its old ones read no others.
      MYSQL_ROOT_PASSWORD: bootPassword,
      MYSQL_ROOT_HOST: '%',
      // An image's own init scripts run in this database. The entrypoint's client may not speak UTF-8.
      ...(/^[\w-]+$/.test(spec.database) && !spec.service ? { MYSQL_DATABASE: spec.database } : {}),
    },
    command: [
      executable,
      ...first,
      ...(fromFiles.includes('datadir') ? [`--datadir=${DATA}`] : []),
      // The last one counts: `command` is above `settings`, and the image's arguments are below.
      ...(spec.command.length > 0 ? [...settings, ...others] : [...others, ...settings]),
      ...(restored ? [`--init-file=${renewal.path}`] : []),
    ],
    prelude: (spec.tls ? takeKey('mysql') : '') + shellWith(addDefaults, { defaults: defaults.join('\n'), pins: PINS }),
    files: [...recoded, ...(zones?.files ?? [])],
    dataDirectory: DATA,
    restart: hasInitFile
      ? undefined
      : {
          user: 'mysql',
          stopSignal: 'STOP',
          // The first holds a password in the clear, and the second is a link out of the data directory.
          discard: ['.my-healthcheck.cnf', 'mysql.sock', ...TEMPORARY_FILES, ...(spec.tls ? ['*.pem'] : [])],
          renewal: restored ? renewal : undefined,
        },
  };
}
