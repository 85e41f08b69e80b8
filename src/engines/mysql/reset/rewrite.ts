import { quoteName } from '../../../sql/quoting/mysql.ts';
import type { Model, Program } from './model.ts';

const COMMENT = String.raw`/\*(?!M?!)[^]*?\*/|(?:#|--(?=\s))[^\n]*`;
const WORD = String.raw`[\w$\u0080-\uffff]+`;

/** Splits a definition so that the pieces join up to it again. */
function tokenize(definition: string, sqlMode: string): string[] {
  const quoted = (mark: string, escapes: boolean): string =>
    escapes ? String.raw`${mark}(?:[^${mark}\\]|\\[^]|${mark}${mark})*${mark}` : `(?:${mark}[^${mark}]*${mark})+`;
  const escapes = !sqlMode.includes('NO_BACKSLASH_ESCAPES');
  const pieces = [quoted('`', false), quoted("'", escapes), quoted('"', escapes && !sqlMode.includes('ANSI_QUOTES'))];
  return definition.match(new RegExp([COMMENT, ...pieces, WORD, String.raw`\s+|[^]`].join('|'), 'g')) ?? [];
}

/** The tokens that mean something, each with its place among all. */
function significant(tokens: string[]): { text: string; index: number }[] {
  return tokens.map((text, index) => ({ text, index })).filter(({ text }) => !/^(\s|#|--|\/\*)/.test(text));
}

function nameIn(token: string | undefined, sqlMode: string): string {
  const mark = token?.[0] ?? '';
  const isQuoted = mark === '`' || (mark === '"' && sqlMode.includes('ANSI_QUOTES'));
  return ((isQuoted ? token?.slice(1, -1).replaceAll(mark + mark, mark) : token) ?? '').toLowerCase();
}

/** Returns a function that points a definition's references to the main database at `target`. */
function redirector(model: Model, target: string): (definition: string, sqlMode: string) => string {
  const source = model.main.toLowerCase();
  const own = [...model.tables, ...model.programs].filter(({ schema }) => schema === model.main);
  const objects = new Set(own.map(({ name }) => name.toLowerCase()));
  const namesake = model.tables.find(({ name }) => name.toLowerCase() === source);
  const columns = new Set(namesake?.columns.map(({ name }) => name.toLowerCase()));

  return function redirect(definition, sqlMode): string {
    const tokens = tokenize(definition, sqlMode);
    const words = significant(tokens);
    const buildsSql = words.some(({ text }) => /^(prepare|immediate)$/i.test(text));
    words.forEach(({ text, index }, at) => {
      const near = (offset: number): string => nameIn(words[at + offset]?.text, sqlMode);
      if (buildsSql && /^['"]./s.test(text) && near(0) === text.toLowerCase()) {
        tokens[index] = text[0] + redirect(text.slice(1, -1), sqlMode) + text[0];
      }
      if (near(0) !== source || near(1) !== '.' || near(-1) === '.' || near(-1) === '@') return;
      const namesTable = near(3) === '.' || /^(from|join|into|update|table|exists|references|call)$/.test(near(-1));
      // In a database `shop` with a table `shop`, `shop.address` may well be a column.
      if (namesTable || (objects.has(near(2)) && !columns.has(near(2)))) tokens[index] = quoteName(target);
    });
    return tokens.join('');
  };
}

/** The model of a copy of the main database, named `target`, in which nothing refers to the original. */
export function modelOfCopy(model: Model, name: string): Model {
  const target = model.lowersNames ? name.toLowerCase() : name;
  const redirect = redirector(model, target);
  const move = <T extends { schema: string; definition: string; sqlMode?: string }>(objects: T[]): T[] =>
    objects
      .filter(({ schema }) => schema === model.main)
      .map((object) => ({ ...object, schema: target, definition: redirect(object.definition, object.sqlMode ?? '') }));
  return {
    ...model,
    main: target,
    schemas: model.schemas
      .filter((schema) => schema.name === model.main)
      .map((schema) => ({ ...schema, name: target })),
    tables: move(model.tables).map((table) => ({
      ...table,
      template: table.template && { lacks: table.template.lacks.map((clause) => redirect(clause, '')) },
    })),
    programs: move(model.programs),
  };
}

/** A trigger cannot be disabled, nor can a procedure drop one. So it is made to do nothing during a reset. */
export function quietDuringReset(trigger: Program): Program {
  const tokens = tokenize(trigger.definition, trigger.sqlMode);
  const words = significant(tokens);
  const is = (at: number, word: RegExp): boolean => word.test(words[at]?.text ?? '');
  const row = words.findIndex((_, at) => is(at - 2, /^for$/i) && is(at - 1, /^each$/i) && is(at, /^row$/i));
  const first = row + (is(row + 1, /^(follows|precedes)$/i) ? 3 : 1);
  const head = tokens.slice(0, (words[row]?.index ?? 0) + 1).join('');
  const last = words.findLast(({ text }) => text !== ';');
  const body = tokens.slice(words[first]?.index, (last?.index ?? 0) + 1).join('');
  return { ...trigger, definition: `${head} BEGIN IF @dbrig_resetting IS NULL THEN\n${body};\nEND IF; END` };
}
