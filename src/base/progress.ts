import type { Reporter } from './task.ts';

const INTERVAL_MS = 3000;

/** Returns a function that may be called as often as work advances, and reports at most every few seconds. */
export function progressTicker(reporter: Reporter): (message: () => string) => void {
  let last = performance.now();
  return (message) => {
    const now = performance.now();
    if (now - last < INTERVAL_MS) return;
    last = now;
    reporter.info(message());
  };
}
