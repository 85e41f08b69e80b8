import { UsageError } from '../base/errors.ts';
import { LONGEST_TIMER_MS, RUNTIMES, type Settings } from '../base/settings.ts';
import { didYouMean } from '../base/suggest.ts';
import { entriesOf, type Inputs, inputOf } from './inputs.ts';
import { size } from './values.ts';

const UNIT_MS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, min: 6e4, h: 36e5, d: 864e5 };

type Choice = string | boolean;

function choice<const T extends readonly [Choice, ...Choice[]]>(inputs: Inputs, name: string, choices: T): T[number] {
  const text = inputOf(inputs, name);
  if (text === undefined) return choices[0];
  const found = choices.find((value) => String(value) === text.toLowerCase());
  if (found !== undefined) return found;
  const names = choices.map(String);
  throw new UsageError(`"${name}" must be one of ${names.join(', ')}, not "${text}".${didYouMean(text, names)}`);
}

/** A bare number is seconds. */
function duration(inputs: Inputs, name: string, usual: string): number {
  const text = inputOf(inputs, name) ?? usual;
  const [, amount, unit = 's'] = /^(\d+(?:\.\d+)?) ?(ms|s|m|min|h|d)?$/.exec(text) ?? [];
  const milliseconds = Math.ceil(Number(amount) * (UNIT_MS[unit] ?? 0));
  if (milliseconds > 0) return milliseconds;
  throw new UsageError(`"${name}" must be a time above zero, such as 90 (seconds), 5m, 12h or 7d, not "${text}".`);
}

function bytesIn(name: string, text: string): number {
  const result = size.schema.safeParse(text.trim());
  if (!result.success) throw new UsageError(`${name} must be ${size.expects}, not "${text}".`);
  return result.data;
}

/** The first of each list of choices is the default. */
export function settingsOf(inputs: Inputs): Settings {
  // Only the pre step acts on it, and that reports nothing.
  choice(inputs, 'prefetch', [true, false]);
  return {
    runtime: choice(inputs, 'runtime', ['auto', ...RUNTIMES]),
    cacheImages: choice(inputs, 'cache-images', [true, false, 'fallback']),
    cacheState: choice(inputs, 'cache-state', [true, false, 'read-only']),
    cacheMaxAge: duration(inputs, 'cache-max-age', '1d'),
    timeout: Math.min(duration(inputs, 'timeout', '120'), LONGEST_TIMER_MS),
    presets: entriesOf(inputOf(inputs, 'env-presets') ?? ''),
    logs: choice(inputs, 'logs', ['on-failure', 'always', 'never']),
    snapshot: choice(inputs, 'snapshot', ['never', 'on-failure', 'always']),
    snapshotLimit: bytesIn('"snapshot-limit"', inputOf(inputs, 'snapshot-limit') ?? '100m'),
  };
}

/** The value of DBRIG_CACHE_SIZE, in bytes. */
export function cacheSize(text: string | undefined): number | undefined {
  return text ? bytesIn('DBRIG_CACHE_SIZE', text) : undefined;
}
