import { Readable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import type Docker from 'dockerode';
import { contextEntries, IGNORE_FILE } from '../../base/build-context.ts';
import { Failure } from '../../base/errors.ts';
import { formatDuration } from '../../base/format.ts';
import type { Build } from '../../base/spec.ts';
import type { Task } from '../../base/task.ts';
import { messagesOf, wordsOf } from './messages.ts';
import { treeArchive } from './tree-archive.ts';

const NEEDS_BUILDKIT = /BuildKit|unknown flag|unknown instruction|failed to parse platform/i;
const NOISE = /^( ---> | ?-*>? ?Remov\w+ intermediate container|Successfully built)/;

function explain(cause: unknown, { file, steps }: Build, step: number): Failure {
  const words = wordsOf(cause);
  const line = Number(/parse error (?:on )?line (\d+)/i.exec(words)?.[1]) || steps[step - 1];
  const hint = NEEDS_BUILDKIT.test(words)
    ? 'dbrig builds without BuildKit. For its syntax, run "docker build" first and name the result in "image".'
    : undefined;
  return new Failure(`The build failed: ${words}`, { place: { file, line }, hint, cause });
}

/** Sends a context to the engine's builder, and resolves to the image's id. It may be silent for `patience` ms. */
export async function runBuilder(
  docker: Docker,
  build: Build & { platform?: string | undefined },
  labels: Record<string, string>,
  patience: number,
  { reporter, signal }: Task,
): Promise<string> {
  const stop = new AbortController();
  const stall = new Failure(`The build printed nothing for ${formatDuration(patience)}.`, {
    place: { file: build.file },
    hint: 'If it only needs longer, raise "timeout".',
  });
  const watchdog = setTimeout(() => stop.abort(stall), patience);
  const abortSignal = AbortSignal.any([signal, stop.signal]);
  const ignore: Record<string, string> =
    build.ignore.length > 0 ? { [IGNORE_FILE]: `${build.ignore.join('\n')}\n` } : {};
  const archive = treeArchive(contextEntries(build), { [build.name]: build.text, ...ignore });
  const context = Readable.from(archive, { objectMode: false }).on('error', (error) => stop.abort(error));
  const options = { dockerfile: build.name, buildargs: build.args, target: build.target ?? '', labels, forcerm: true };
  let [step, id] = [0, ''];
  try {
    for await (const { stream = '', aux } of messagesOf(
      await docker.buildImage(context, { ...options, platform: build.platform ?? '', abortSignal }),
    )) {
      watchdog.refresh();
      id = aux?.ID ?? id;
      step = Number(/^Step (\d+)\//.exec(stream)?.[1] ?? step);
      const text = stripVTControlCharacters(stream).trimEnd();
      if (text && !NOISE.test(text)) reporter.info(text);
    }
    abortSignal.throwIfAborted();
    if (!id) throw new Error('the engine named no image');
    return id;
  } catch (cause) {
    abortSignal.throwIfAborted();
    throw explain(cause, build, step);
  } finally {
    clearTimeout(watchdog);
    context.destroy();
  }
}
