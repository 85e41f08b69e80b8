import { posix } from 'node:path';
import { shellWith } from '../../base/programs.ts';
import { shellWord } from '../../base/shell.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { ContainerPlan, ImageFacts } from '../../engines/container.ts';
import type { Launch } from '../runtime.ts';
import script from './supervisor.sh';

/** They ask the script for a stash, and to give one up. */
export const SIGNALS = { stash: 'SIGUSR1', abandon: 'SIGUSR2' };

/** The script prints this when a stash has ended, well or badly. */
export const ANNOUNCEMENT = 'dbrig: the server goes on after stash';

/** The last file of restored data. */
export const ARRIVAL = '.dbrig-restored';

/** The start of the names of the script's own files. The archive API cannot see into a plain tmpfs mount. */
export function scratchOf({ tmpfs = {} }: DatabaseSpec): string {
  return `${'/tmp' in tmpfs ? '/var/tmp' : '/tmp'}/.dbrig`;
}

/** Restored data as one archive, for the container's own tar. */
export const parcelOf = (spec: DatabaseSpec): string => `${scratchOf(spec)}-state.tar`;

/** Whether the entrypoint is known to do nothing on initialised data but change the user. It takes up to a second. */
function isSkippable({ build, files, settings, command, service }: DatabaseSpec, { entrypoint }: ImageFacts): boolean {
  // Files may replace the entrypoint or configure the server, and it creates the folders that settings name.
  const altered =
    build ||
    files ||
    service?.config.User ||
    [...Object.values(settings), ...command].some((text) => /(^|=)\//.test(text));
  return !altered && /^(\/usr\/local\/bin\/)?docker-entrypoint\.sh$/.test(entrypoint.join(' '));
}

/** The entrypoint of a container whose data is restored or stashed. */
export function supervisor(plan: ContainerPlan, image: ImageFacts, launch: Launch): string[] | undefined {
  const { restart, dataDirectory } = plan;
  const flag = (value: boolean): string => (value ? 'yes' : '');
  const line = (words: string[] = []): string => words.map(shellWord).join(' ');
  const shell = (program: string): string[] => ['/bin/sh', '-c', `${plan.prelude ?? ''}${program}`, 'dbrig'];
  if (!restart || !dataDirectory || !(launch.restored || launch.capturing)) {
    return plan.prelude ? shell(`exec ${line(image.entrypoint)} "$@"`) : undefined;
  }
  const pausing = restart.stopSignal === 'STOP';
  const parameters = {
    data: dataDirectory,
    user: restart.user,
    entrypoint: line(image.entrypoint),
    skippable: flag(isSkippable(launch.spec, image)),
    restored: flag(launch.restored),
    capturing: flag(launch.capturing),
    pausing: flag(pausing),
    shutdown: pausing ? 'TERM' : restart.stopSignal,
    renew: line(restart.renewal?.command),
    renewal: restart.renewal?.path ?? '',
    arrival: posix.join(dataDirectory, ARRIVAL),
    parcel: parcelOf(launch.spec),
    scratch: scratchOf(launch.spec),
    announcement: ANNOUNCEMENT,
  };
  return shell(shellWith(script, parameters));
}
