import { didYouMean } from './suggest.ts';

const FIELD = /(?<!\$)\{([a-zA-Z][\w-]*)\}/g;
const RESERVED = /^(PATH|NODE_OPTIONS|(GITHUB|RUNNER|ACTIONS|DBRIG)_.*)$/i;

export const kebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** A connection's properties under the names of the outputs: `jdbcUrl` is `jdbc-url`. Each of `ports` is `port-N`. */
function fieldsOf({ ports = {}, details, ...own }: { ports?: object; details?: object }): Map<string, string> {
  const connection = { ...own, ...details };
  const numbered = Object.entries(ports).map(([inside, outside]) => [`port-${inside}`, outside]);
  return new Map([...Object.entries(connection), ...numbered].map(([name, value]) => [kebab(name), String(value)]));
}

/** Replaces `{host}` and the like. Other braces stay. */
export function fillTemplate(template: string, connection: object): string {
  const fields = fieldsOf(connection);
  return template.replace(FIELD, (whole, name: string) => fields.get(name) ?? whole);
}

/** What is wrong with one template, for a connection with these properties. */
export function objectionToTemplate(label: string, template: string, connection: object): string | undefined {
  const known = [...fieldsOf(connection).keys()];
  const unknown = [...template.matchAll(FIELD)].map(([, name = '']) => name).find((name) => !known.includes(name));
  if (unknown === undefined) return undefined;
  return `${label} uses {${unknown}}, which is not one of ${known.join(', ')}.${didYouMean(unknown, known)}`;
}

/** What is wrong with an `export` mapping. */
export function objectionToExports(templates: Record<string, string>, connection: object): string | undefined {
  for (const [variable, template] of Object.entries(templates)) {
    if (RESERVED.test(variable)) return `"export" cannot set ${variable}, which belongs to the runner or to dbrig.`;
    const objection = objectionToTemplate(variable, template, connection);
    if (objection) return objection;
  }
  return undefined;
}
