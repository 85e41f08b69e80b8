import { posix } from 'node:path';
import { shellWord } from '../../base/shell.ts';
import type { Restart } from '../../engines/container.ts';

// Data in memory is lost when its container stops, and cannot be put there before it starts. So a small shell script
// is the container's first process whenever data is restored or captured. "$@" is the server's command.

export interface Supervision {
  restart: Restart;
  dataDirectory: string;
  /** The image's entrypoint. */
  entrypoint: string[];
  /** Whether the entrypoint is known to do nothing on initialised data but change the user. It takes up to a second. */
  skippable: boolean;
}

/** Asks the script for a clean shutdown, and then to start the server again. */
export const SIGNALS = { stop: 'SIGUSR1', resume: 'SIGUSR2' };

/** The script prints this, and the server's exit status, once the data may be read. */
export const STOPPED = 'dbrig: the server has stopped for a capture, with status';

const RAN = '/tmp/.dbrig-ran';

/** Restored data as one archive, for the container's own tar. */
export const PARCEL = '/tmp/.dbrig-state.tar';

/** The last file of restored data. */
export function arrivalFile(dataDirectory: string): string {
  return posix.join(dataDirectory, '.dbrig-restored');
}

const line = (words: string[]): string => words.map(shellWord).join(' ');

function chooseUser({ restart }: Supervision): string {
  return `as=; [ "$(id -u)" != 0 ] || as="$(command -v gosu || command -v su-exec) "${shellWord(restart.user)}`;
}

function serveAgain({ entrypoint, skippable }: Supervision): string {
  const usual = `exec ${line(entrypoint)} "$@"`;
  // Without gosu or su-exec, $as starts with a blank.
  return skippable ? `case $as in " "*) ${usual};; esac; exec $as "$@"` : usual;
}

export function capturingScript(supervision: Supervision): string {
  const { restart, dataDirectory, entrypoint } = supervision;
  const stop = `kill -${restart.stopSignal} $server`;
  return [
    `trap 'asked=1; ${stop}' USR1; trap '${stop}' INT TERM`,
    `${line(entrypoint)} "$@" & server=$!`,
    'while wait $server; status=$?; kill -0 $server 2>/dev/null; do :; done',
    // A signal ends `wait` early, and the server may have ended since.
    '[ $status -le 128 ] || { wait $server 2>/dev/null; last=$?; [ $last = 127 ] || status=$last; }',
    '[ "$asked" ] || exit $status',
    `rm -f -- ${line(restart.discard.map((file) => posix.join(dataDirectory, file)))}`,
    `sleep 3600 & pause=$!; trap 'kill $pause' USR2; trap exit INT TERM`,
    `echo "${STOPPED} $status."; wait $pause 2>/dev/null`,
    chooseUser(supervision),
    serveAgain(supervision),
  ].join('\n');
}

export function restoringScript(supervision: Supervision): string {
  const arrival = shellWord(arrivalFile(supervision.dataDirectory));
  const parent = shellWord(posix.dirname(supervision.dataDirectory));
  const { command, path } = supervision.restart.renewal ?? {};
  const file = shellWord(path ?? '');
  const renew = command && `if [ -e ${file} ]; then $as ${line(command)} <${file} >/dev/null || exit; rm ${file}; fi`;
  return [
    'trap exit INT TERM',
    `if [ -e ${RAN} ] && [ ! -e ${arrival} ]; then echo 'dbrig: the data did not outlive the restart.'; exit 1; fi`,
    `touch ${RAN}`,
    chooseUser(supervision),
    `until [ -e ${arrival} ]; do sleep 0.005; done`,
    `if [ -e ${PARCEL} ]; then tar -xf ${PARCEL} -C ${parent} || exit; rm ${PARCEL}; fi`,
    renew,
    serveAgain(supervision),
  ]
    .filter(Boolean)
    .join('\n');
}
