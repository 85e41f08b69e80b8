import { shellWord } from './shell.ts';

/** The text of an `.sql` file with each `{{name}}` replaced. The values are SQL, so the caller quotes them. */
export function sqlWith(program: string, values: Record<string, string | number>): string {
  return program.replace(/\{\{(\w+)\}\}/g, (_, name: string) => {
    if (!Object.hasOwn(values, name)) throw new Error(`The parameter ${name} has no value.`);
    return String(values[name]);
  });
}

/** The text of an `.sh` file, without its comment lines, after an assignment for each of its parameters. */
export function shellWith(program: string, values: Record<string, string>): string {
  const assignments = Object.entries(values).map(([name, value]) => `${name}=${shellWord(value)}\n`);
  return assignments.join('') + program.replace(/^ *#.*\n/gm, '');
}
