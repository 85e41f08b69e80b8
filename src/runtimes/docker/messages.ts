import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type Docker from 'dockerode';
import { messageOf } from '../../base/errors.ts';

/** One line of the JSON that the engine streams while it pulls, loads or builds. */
export interface Message {
  id?: string;
  status?: string;
  stream?: string;
  progressDetail?: { current?: number; total?: number };
  aux?: { ID?: string };
  error?: string;
  errorDetail?: { message?: string };
}

/** The engine has answered 200 by the time it fails, so its error is a message. That one is thrown. */
export async function* messagesOf(stream: NodeJS.ReadableStream): AsyncGenerator<Message> {
  try {
    for await (const line of createInterface(stream)) {
      if (!line.trim()) continue;
      const message: Message = JSON.parse(line);
      const error = message.errorDetail?.message ?? message.error;
      if (error) throw new Error(error);
      yield message;
    }
  } finally {
    (stream as Readable).destroy();
  }
}

/** The engine's own words, without the status that dockerode puts before them. */
export function wordsOf(error: unknown): string {
  return messageOf(error).replace(/^\(HTTP code \d+\) [^-]*- /, '');
}

/** A request, a GET unless `options` say otherwise, for the endpoints where dockerode takes no abort signal. */
export function get<T>(
  docker: Docker,
  path: string,
  options: Partial<Parameters<Docker['modem']['dial']>[0]>,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const request = { method: 'GET', ...options, path, statusCodes: { 200: true } };
    docker.modem.dial(request, (error, result) => (error ? reject(error) : resolve(result as T)));
  });
}
