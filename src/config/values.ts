import * as z from 'zod/mini';

/** A kind of value, and how an error describes it. */
export interface Kind<T> {
  schema: z.ZodMiniType<T>;
  expects: string;
  /** The keys that it may have, if it is a mapping of known ones. */
  keys?: string[];
}

const TRUE = /^(true|yes|on)$/i;
const BOOLEAN = /^([Tt]rue|TRUE|[Ff]alse|FALSE|yes|no|on|off)$/;
const BYTES = /^([1-9]\d*) ?([kKmMgG])i?[bB]?$/;
const WORD = /(?:[^\s"']+|"[^"]*"|'[^']*')+/g;

// Files are read with every scalar as text, so that `007` and `1.10` stay as written. Numbers and booleans are
// accepted as well because editors, which use the JSON Schema made from these, read YAML the usual way.
export function converted<A, B>(schema: z.ZodMiniType<A>, convert: (value: A) => B): z.ZodMiniType<B> {
  return z.pipe(schema, z.transform(convert));
}

const scalar = converted(z.union([z.string(), z.number(), z.boolean()]), String).check(
  z.refine((value) => !value.includes('\0')),
);

export const text: Kind<string> = { schema: scalar, expects: 'text' };

export function matching(pattern: RegExp, expects: string): Kind<string> {
  return { schema: scalar.check(z.refine((value) => pattern.test(value))), expects };
}

export const flag: Kind<boolean> = {
  schema: converted(z.union([z.boolean(), z.string().check(z.regex(BOOLEAN))]), (value) => TRUE.test(String(value))),
  expects: 'true or false',
};

export function integer(least: number, most: number): Kind<number> {
  const written = z.union([z.int().check(z.gte(least), z.lte(most)), z.string().check(z.regex(/^\d+$/))]);
  return {
    schema: converted(written, Number).check(z.refine((value) => value >= least && value <= most)),
    expects: `a whole number from ${least} to ${most}`,
  };
}

export function oneOf<const T extends string>(choices: readonly T[]): Kind<T> {
  return { schema: z.enum(choices), expects: `one of ${choices.join(', ')}` };
}

export function listOf<T>(item: Kind<T>, expects = `${item.expects}, or a list of such`): Kind<T[]> {
  return { schema: z.union([z.array(item.schema), converted(item.schema, (value) => [value])]), expects };
}

export function mappingOf(key: RegExp, expects: string): Kind<Record<string, string>> {
  const value = z.union([scalar, converted(z.null(), () => '')]);
  return { schema: z.record(z.string().check(z.regex(key)), value), expects };
}

export const size: Kind<number> = {
  schema: converted(z.string().check(z.regex(BYTES)), (value) => {
    const [, amount, unit = ''] = BYTES.exec(value) ?? [];
    return Number(amount) * 1024 ** ('kmg'.indexOf(unit.toLowerCase()) + 1);
  }),
  expects: 'a size such as 512m or 2g',
};

const commandLine = z.string().check(z.refine((line) => line.replace(WORD, '').trim() === ''));

/** Arguments, as a list or as one line in which quotes group words. Nothing is expanded. */
export const words: Kind<string[]> = {
  schema: z.union([
    z.array(scalar),
    converted(commandLine, (line) =>
      (line.match(WORD) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2')),
    ),
  ]),
  expects: 'a list of arguments, or a line with balanced quotes',
};
