import type { Place } from './errors.ts';

/** Where progress goes. Each shell renders it so that no text, whoever wrote it, is taken for a command. */
export interface Reporter {
  info(message: string): void;
  warn(message: string, place?: Place): void;
  debug(message: string): void;
}

/** What long-running work needs: somewhere to report, and a signal that ends it promptly. */
export interface Task {
  reporter: Reporter;
  signal: AbortSignal;
}
