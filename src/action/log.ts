import { randomUUID } from 'node:crypto';
import { isAbsolute, relative, sep } from 'node:path';
import * as core from '@actions/core';
import { describeError, Failure, formatPlace, type Place } from '../base/errors.ts';
import type { Reporter } from '../base/task.ts';

// The runner obeys `::name::` after any blanks at the start of a line, and `##[name]` anywhere in one.
const COMMAND = /^(?:[^\S\r\n]|\x85)*::|##\[/m;

/** Writes to the job's log so that no part of `text` is obeyed. */
export function print(text: string): void {
  if (!COMMAND.test(text)) {
    core.info(text);
    return;
  }
  const token = randomUUID();
  core.info(`::stop-commands::${token}\n${text}\n::${token}::`);
}

/** Annotations attach to a file only by its path in the repository. */
function annotation(place: Place | undefined): core.AnnotationProperties {
  // A place in an input has the input's name for its file.
  if (!place || !isAbsolute(place.file)) return {};
  const path = relative(process.env.GITHUB_WORKSPACE ?? '.', place.file);
  if (isAbsolute(path) || path.split(sep)[0] === '..') return {};
  return { file: path.replaceAll(sep, '/'), startLine: place.line, startColumn: place.column };
}

/** Reports straight to the job's log. */
export const jobLog: Reporter = {
  info: print,
  warn: (message, place) => core.warning(place ? `${formatPlace(place)}: ${message}` : message, annotation(place)),
  debug: core.debug,
};

export function reportFailure(error: unknown): void {
  if (error instanceof AggregateError && error.errors.length > 0) {
    error.errors.forEach(reportFailure);
    return;
  }
  core.error(describeError(error), annotation(error instanceof Failure ? error.place : undefined));
  if (error instanceof Error && error.stack) core.debug(error.stack);
}
