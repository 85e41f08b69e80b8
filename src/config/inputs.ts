/** The action's inputs or the CLI's flags, by name. An empty value is absent. */
export type Inputs = Record<string, string | undefined>;

/** Keys of the first database that may be given as inputs. */
export const SHORTHANDS = [
  'migrations',
  'migrate-command',
  'fixtures',
  'database',
  'username',
  'password',
  'port',
  'reset',
  'copies',
] as const;

export function inputOf(inputs: Inputs, name: string): string | undefined {
  return inputs[name]?.trim() || undefined;
}

/** The entries of a list that is written one a line, or separated by commas. */
export function entriesOf(text: string): string[] {
  return text
    .split(/[\r\n,]/)
    .map((entry) => entry.trim())
    .filter(Boolean);
}
