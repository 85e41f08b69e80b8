// SHOW CREATE TABLE prints `?` for what three bytes of UTF-8 cannot hold. CREATE TABLE
// ... LIKE keeps those, and loses foreign keys and, on MySQL, the names of checks. A template costs as much as the table, so
// only a table whose text is in doubt gets one.
import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Model, pathOf, type Table, templateOf } from './model.ts';
import type { Session } from './session.ts';
import { showCreate } from './show.ts';

const DOUBTFUL_TEXT = /[^\0-\x7f]|\?|\\x/;
const DOUBTFUL_TYPE = /^(float|double|\w*binary|\w*blob)$/i;
const CONSTRAINT = /^ {2}(CONSTRAINT (`(?:[^`]|``)*`) (FOREIGN KEY|CHECK) (.*?)),?$/gm;

function isInDoubt({ kind, definition, columns }: Table): boolean {
  const text = definition.replace(/ COMMENT[ =]'(?:[^'\\]|''|\\.)*'/g, '');
  const hidesBytes = columns.some(({ type, hasLiteralDefault }) => hasLiteralDefault && /binary|blob/i.test(type));
  return kind !== 'sequence' && kind !== 'remote' && (DOUBTFUL_TEXT.test(text) || hidesBytes);
}

export async function keepTemplate({ client, mariadb }: Session, model: Model, table: Table): Promise<void> {
  if (!isInDoubt(table)) return;
  const template = templateOf(model, table);
  // A check whose text is in doubt keeps its meaning at the cost of its name.
  const isAdded = ([, , , kind, rule = '']: RegExpExecArray): boolean =>
    kind === 'FOREIGN KEY' || (!mariadb && !/\?\?|\\x/.test(rule));
  await client.query(`CREATE TABLE ${template} LIKE ${pathOf(table)}`);
  const { definition } = await showCreate(client, 'TABLE', template);
  const drops = [...definition.matchAll(CONSTRAINT)].filter(isAdded).map(([, , name]) => `DROP CHECK ${name}`);
  if (drops.length > 0) await client.query(`ALTER TABLE ${template} ${drops.join(', ')}`);
  table.template = { lacks: [...table.definition.matchAll(CONSTRAINT)].filter(isAdded).map(([, text = '']) => text) };
}

/** A query for a digest of the defaults that the catalogue may show wrongly, if the table has any. */
export function defaultsProbe(table: Table): string | undefined {
  const values = table.columns
    .filter(
      ({ type, hasLiteralDefault }) =>
        hasLiteralDefault && (DOUBTFUL_TYPE.test(type) || /char|enum|set|timestamp/i.test(type)),
    )
    .map(({ name, type }) => `DEFAULT(t.${quoteName(name)})${/^(float|double)$/i.test(type) ? ' + 0e0' : ''}`);
  const hasMoment = /^ {2}`.*` timestamp.* DEFAULT '/m.test(table.definition);
  if ((!table.template && table.floatDefaults.length === 0 && !hasMoment) || values.length === 0) return undefined;
  const texts = values.map((value) => `QUOTE(HEX(CAST(${value} AS BINARY)))`);
  return `SELECT CRC32(CONCAT(${texts.join(', ')})) FROM (SELECT 1 AS n) one LEFT JOIN ${pathOf(table)} t ON FALSE`;
}
