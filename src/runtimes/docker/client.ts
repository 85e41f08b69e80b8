import type { IncomingMessage } from 'node:http';
import Docker from 'dockerode';
import { codeOf, Failure } from '../../base/errors.ts';
import { findEndpoint } from './endpoint.ts';
import { get, wordsOf } from './messages.ts';

const PING_MS = 10_000;
const GONE = ['ENOENT', 'ECONNREFUSED', 'ECONNRESET', 'EPIPE'];

/** Requests carry no API version, so each engine answers with its own. */
export function dockerClient(): Docker {
  return new Docker(findEndpoint().options);
}

export function statusOf(error: unknown): number | undefined {
  return (error as { statusCode?: number } | undefined)?.statusCode;
}

/** Explains an error of the engine, or of the connection to it. */
export function engineFailure(action: string, cause: unknown): Failure {
  if (cause instanceof Failure) return cause;
  const { address } = findEndpoint();
  const code = codeOf(cause) ?? '';
  if (code === 'EACCES' || code === 'EPERM') {
    const hint = 'Add this user to the group that owns the socket, usually "docker".';
    return new Failure(`This user may not use the Docker engine at ${address}.`, { hint, cause });
  }
  if (code === 'ABORT_ERR') return new Failure(`The Docker engine at ${address} did not ${action} in time.`, { cause });
  if (GONE.includes(code)) {
    const hint = 'Start Docker, or point DOCKER_HOST at an engine.';
    return new Failure(`No Docker engine answers at ${address} (${code}).`, { hint, cause });
  }
  return new Failure(`The Docker engine at ${address} could not ${action}: ${wordsOf(cause)}`, { cause });
}

let answered: { isPodman: boolean } | undefined;

/** Resolves if an engine for Linux containers answers. */
export async function reachEngine(signal: AbortSignal): Promise<{ isPodman: boolean }> {
  const deadline = AbortSignal.timeout(PING_MS);
  let headers: IncomingMessage['headers'];
  try {
    const abortSignal = AbortSignal.any([signal, deadline]);
    ({ headers } = (await get<IncomingMessage>(dockerClient(), '/_ping', { abortSignal, isStream: true })).resume());
  } catch (cause) {
    signal.throwIfAborted();
    throw engineFailure('answer', deadline.aborted ? new Error(`nothing came in ${PING_MS / 1000} s`) : cause);
  }
  if (headers.ostype === 'windows') {
    throw new Failure(
      `The Docker engine at ${findEndpoint().address} runs Windows containers, and the images are for Linux.`,
      {
        hint: 'Switch it to Linux containers, or set "runtime: native".',
      },
    );
  }
  answered = { isPodman: 'libpod-api-version' in headers };
  return answered;
}

export async function isPodman(): Promise<boolean> {
  return (answered ?? (await reachEngine(new AbortController().signal))).isPodman;
}
