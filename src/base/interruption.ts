import { constants } from 'node:os';
import { Failure } from './errors.ts';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

// One Ctrl-C often arrives twice, from the terminal and from npm.
const INSISTENCE_MS = 5000;

/** The exit status that a shell gives a process which this signal ended. */
export const statusAfter = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

export class Interruption extends Failure {
  readonly signal: NodeJS.Signals;

  constructor(signal: NodeJS.Signals) {
    super(`Interrupted by ${signal}.`);
    this.signal = signal;
  }
}

/** Aborts when the process is asked to stop. The process lives on to clean up, unless it is asked again much later. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  for (const name of STOP_SIGNALS) {
    process.on(name, () => {
      first ??= performance.now();
      const passedOn = process.listenerCount(name) > 1;
      if (!passedOn && performance.now() - first > INSISTENCE_MS) process.exit(statusAfter(name));
      controller.abort(new Interruption(name));
    });
  }
  return controller.signal;
}
