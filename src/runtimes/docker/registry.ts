import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { codeOf, Failure } from '../../base/errors.ts';
import { formatBytes, formatDuration } from '../../base/format.ts';
import { progressTicker } from '../../base/progress.ts';
import type { Task } from '../../base/task.ts';
import { type Credentials, credentialsFor } from './credentials.ts';
import { get, type Message, messagesOf, wordsOf } from './messages.ts';
import type { Reference } from './reference.ts';

const PULL_PAUSES_MS = [1000, 2000, 4000];
const LOOKUP_PAUSES_MS = [1000];
const LOOKUP_MS = 15_000;

const RATE_LIMIT = /toomanyrequests|too many requests|rate limit|HTTP 429/i;
/** Failures that another try would only repeat, each with what to do instead. */
const REFUSALS: [RegExp, string][] = [
  [/no space left/i, "Free some space on the Docker engine's disk."],
  [
    /no matching manifest|no match for platform|cannot be used on this platform/i,
    'The image is not built for this processor. Set "platform: linux/amd64" to run it emulated, or choose another.',
  ],
  [
    /denied|unauthorized|forbidden|no basic auth|authentication required|HTTP 40[13]/i,
    'Check the name. A private image needs "docker login" first.',
  ],
  [
    /manifest unknown|name unknown|not found|invalid reference|invalid tag|HTTP 404|^unknown: (?!.*: 5\d\d\b)/i,
    'Check the name and the tag.',
  ],
];

/** The registry is down, overloaded or silent: it has said nothing about the image. */
export class RegistryOutage extends Failure {}
class Stall extends RegistryOutage {}

export interface Registry {
  /** The digest that the tag stands for now. Absent if the registry or the engine will not say. */
  digest(): Promise<string | RegistryOutage | undefined>;
  /** Resolves to the digest that was pulled. */
  pull(): Promise<string | undefined>;
}

function explain(error: unknown, reference: Reference): Failure {
  const message = `Could not pull ${reference.text}: ${wordsOf(error)}`;
  // The registry's failures arrive as text. A system error is from the engine's own socket.
  if (codeOf(error)) return new Failure(message, { hint: 'The Docker engine stopped answering.', cause: error });
  const words = wordsOf(error).replaceAll(reference.repository, '');
  if (RATE_LIMIT.test(words)) {
    return new RegistryOutage(message, {
      hint: 'The registry limits pulls. Run "docker login" first, or use a mirror.',
    });
  }
  const [, hint] = REFUSALS.find(([pattern]) => pattern.test(words)) ?? [];
  if (hint) return new Failure(message, { hint, cause: error });
  return new RegistryOutage(message, { hint: `Check that the Docker engine can reach ${reference.registry}.` });
}

function progressOf(layers: Map<string, Message>): string {
  const all = [...layers.values()];
  const done = all.filter(({ status }) => status === 'Pull complete' || status === 'Already exists').length;
  const busy = all.flatMap(({ status, progressDetail: { current, total } = {} }) =>
    current && total ? [`${status?.toLowerCase()} ${formatBytes(current)} of ${formatBytes(total)}`] : [],
  );
  return [`${done} of ${all.length} layers done`, ...busy].join(', ');
}

/** The registry of one image, as the engine reaches it: with the engine's mirrors, proxies and certificates. */
export function registryFor(
  docker: Docker,
  reference: Reference,
  timeout: number,
  task: Task,
  platform?: string,
  given?: Omit<Credentials, 'serveraddress'>,
): Registry {
  type Request<T> = (login: Credentials | undefined, signal: AbortSignal, advanced: () => void) => Promise<T>;
  let credentials: Promise<Credentials | undefined> | undefined;

  async function once<T>(request: Request<T>, patience: number): Promise<T> {
    credentials ??= credentialsFor(reference.registry, task, given);
    const login = await credentials;
    const stall = new AbortController();
    const watchdog = setTimeout(() => stall.abort(), patience);
    try {
      return await request(login, AbortSignal.any([task.signal, stall.signal]), () => watchdog.refresh());
    } catch (error) {
      task.signal.throwIfAborted();
      if (!stall.signal.aborted) throw explain(error, reference);
      throw new Stall(`Could not pull ${reference.text}: no progress for ${formatDuration(patience)}.`, {
        hint: `${reference.registry} has stalled. If it is only slow, raise "timeout".`,
      });
    } finally {
      clearTimeout(watchdog);
    }
  }

  async function retried<T>(request: Request<T>, patience: number, pauses: number[]): Promise<T> {
    for (const pause of pauses) {
      try {
        return await once(request, patience);
      } catch (error) {
        // A stall has used up the time that the user allows.
        if (!(error instanceof RegistryOutage) || error instanceof Stall) throw error;
        task.reporter.info(`${error.message}\nTrying again in ${formatDuration(pause)}.`);
        await sleep(pause, undefined, { signal: task.signal }).catch(() => task.signal.throwIfAborted());
      }
    }
    return once(request, patience);
  }

  const lookUp: Request<string | undefined> = async (authconfig, abortSignal) => {
    const path = `/distribution/${reference.repository}:${reference.tag}/json`;
    return (await get<Docker.ImageDistributionInfo>(docker, path, { authconfig, abortSignal })).Descriptor?.digest;
  };

  const download: Request<string | undefined> = async (authconfig, abortSignal, advanced) => {
    const query = {
      fromImage: reference.repository,
      tag: reference.digest ?? reference.tag,
      ...(platform && { platform }),
    };
    const tick = progressTicker(task.reporter);
    const layers = new Map<string, Message>();
    let digest = reference.digest;
    for await (const message of messagesOf(await docker.createImage({ ...query, authconfig, abortSignal }))) {
      digest = /^Digest: (\S+)/.exec(message.status ?? '')?.[1] ?? digest;
      // The containerd store repeats the same figures while it waits.
      if (JSON.stringify(layers.get(message.id ?? '')) === JSON.stringify(message)) continue;
      advanced();
      if (message.id && message.progressDetail) layers.set(message.id, message);
      tick(() => progressOf(layers));
    }
    abortSignal.throwIfAborted();
    return digest;
  };

  return {
    digest: () =>
      retried(lookUp, Math.min(timeout, LOOKUP_MS), LOOKUP_PAUSES_MS).catch((error) => {
        task.signal.throwIfAborted();
        return error instanceof RegistryOutage ? error : undefined;
      }),
    pull(): Promise<string | undefined> {
      task.reporter.info(`Pulling ${reference.text}.`);
      return retried(download, timeout, PULL_PAUSES_MS);
    },
  };
}
