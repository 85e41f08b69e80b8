import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Failure } from '../../src/base/errors.ts';
import { mysqlDialect } from '../../src/sql/mysql.ts';
import { postgresDialect } from '../../src/sql/postgres.ts';
import { chunkSizes, cut, split } from './statements.ts';

const RUNS = { seed: 4, numRuns: 1000 };
const TRAPS = [
  ';',
  "'",
  '"',
  '`',
  '\\',
  '\n',
  '--',
  '/*',
  '*/',
  '$$',
  '$a$',
  '#',
  '(',
  ')',
  '//',
  'é😀',
  ' END ',
  '\\.',
];
const awkward = fc.array(fc.constantFrom(...TRAPS), { maxLength: 8 }).map((parts) => parts.join(''));
const oneLine = awkward.map((text) => text.replaceAll('\n', ''));
const doubled = (quote) => (text) => quote + text.replaceAll(quote, quote + quote) + quote;
const escaped = (quote) => (text) => quote + text.replace(/['"\\]/g, '\\$&') + quote;
const inComment = awkward.map((text) => text.replaceAll('*', '* ').replaceAll('/', '/ '));
const selectOf = (value) => fc.array(value, { minLength: 1, maxLength: 4 }).map((all) => `SELECT ${all.join(', ')}`);

const postgresSelect = selectOf(
  fc.oneof(
    awkward.map(doubled("'")),
    awkward.map(doubled('"')),
    awkward.map((text) => `E${escaped("'")(text)}`),
    awkward.map((text) => `$body$${text}$body$`),
    inComment.map((text) => `/* ${text} /* ; */ ; */ 1`),
    oneLine.map((text) => `-- ${text}\n1`),
    fc.constantFrom('a$b$', '$1', "date'\\'", 'CASE WHEN a THEN 1 END', 't.end', '1 AS end'),
  ),
);
const postgresPiece = fc.oneof(
  fc
    .oneof(
      postgresSelect,
      postgresSelect.map((body) => `CREATE FUNCTION f() RETURNS int BEGIN ATOMIC ${body}; ${body};\nEND`),
      postgresSelect.map((body) => `CREATE RULE r AS ON INSERT TO t DO (${body}; ${body})`),
      fc.constantFrom('BEGIN', 'END', "COPY t FROM 'stdin'", 'COPY (SELECT 1 FROM stdin) TO STDOUT'),
    )
    .map((text) => ({ text, after: ';' })),
  fc.array(oneLine, { maxLength: 3 }).map((rows) => {
    const data = rows.map((row) => `1\t${row}\n`).join('');
    return { text: 'COPY t (a, "b;") FROM stdin', after: `;\n${data}\\.\n`, data };
  }),
  fc.constantFrom(' ', '\n', ';', "-- it's;\n", '/* ; /* ; */ */', '\\restrict k3y\n').map((before) => ({ before })),
);

const mysqlSelect = selectOf(
  fc.oneof(
    awkward.map(escaped("'")),
    awkward.map(escaped('"')),
    awkward.map(doubled('`')),
    inComment.map((text) => `/* ${text} */ 1`),
    oneLine.map((text) => `# ${text}\n1`),
    oneLine.map((text) => `-- ${text}\n1`),
    fc.constantFrom('1--1', '\\N', "/*!50001 ';' */", '2*/* ; */3'),
  ),
);
const mysqlPiece = fc.oneof(
  mysqlSelect.map((text) => ({ text, after: ';' })),
  fc.tuple(mysqlSelect, fc.constantFrom('$$', '//', ';;', '|')).map(([body, delimiter]) => ({
    before: `\nDELIMITER ${delimiter}\n`,
    text: `CREATE PROCEDURE p() BEGIN ${body}; END`,
    after: `${delimiter}\ndelimiter ;\n`,
  })),
  fc.constant({ text: '/*!40101 SET NAMES utf8 */', after: ';' }),
  fc.constantFrom(' ', '\n', ';', "-- it's;\n", '#;\n', '/*M!999999\\- sandbox */').map((before) => ({ before })),
);

describe.each([
  ['postgres', postgresDialect, postgresPiece],
  ['mysql', mysqlDialect, mysqlPiece],
])('%s scripts', (_name, dialect, piece) => {
  test('split back into their statements and lines, however they are cut and whatever ends their lines', async () => {
    const property = fc.asyncProperty(fc.array(piece), chunkSizes, fc.boolean(), async (pieces, sizes, crlf) => {
      let script = '';
      const expected = [];
      for (const { before = '', text = '', after = '', data } of pieces) {
        script += before;
        if (text) expected.push([script.split('\n').length, text, ...(data === undefined ? [] : [data])]);
        script += text + after;
      }
      expect(await split(dialect, cut(crlf ? script.replaceAll('\n', '\r\n') : script, sizes))).toEqual(expected);
    });
    await fc.assert(property, RUNS);
  });

  test('give the same statements, or the same placed error, for any text however it is cut', async () => {
    const words = fc.constantFrom(...TRAPS, 'a', ' ', 'E', '/*!', 'DELIMITER ', 'use ', 'COPY t FROM stdin;\n');
    const outcome = (chunks) =>
      split(dialect, chunks).catch((error) => {
        expect(error).toBeInstanceOf(Failure);
        return [error.message, error.place.line];
      });
    const property = fc.asyncProperty(fc.array(words, { maxLength: 25 }), chunkSizes, async (parts, sizes) => {
      const script = parts.join('');
      expect(await outcome(cut(script, sizes))).toEqual(await outcome([script]));
    });
    await fc.assert(property, { ...RUNS, numRuns: 3000 });
  });

  test('need no final semicolon', async () => {
    expect(await split(dialect, ['SELECT 1;\nSELECT 2\n'])).toEqual([
      [1, 'SELECT 1'],
      [2, 'SELECT 2'],
    ]);
  });

  test('are read no further ahead than the statement in hand needs', async () => {
    let read = 0;
    function* endless() {
      for (; ; read++) yield 'SELECT 1;\n'.repeat(10);
    }
    let seen = 0;
    const stopAt = () => {
      if (++seen > 1000) throw new Error('enough');
      return false;
    };
    await expect(split(dialect, endless(), { backslashEscapes: stopAt })).rejects.toThrow('enough');
    expect(read).toBeLessThan(105);
  });
});

test.each([
  [postgresDialect, "SELECT 1;\nSELECT 'a;\n\n", 2, "The quote (') that starts here is never closed."],
  [postgresDialect, '\nDO $x$ BEGIN END $y$;', 2, 'The quote ($x$) that starts here is never closed.'],
  [postgresDialect, '\n\n/* /* */ SELECT 1;', 3, 'The comment that starts here is never closed.'],
  [postgresDialect, 'SELECT 1;\n\\connect other\n', 2, 'The psql command \\connect is not supported.'],
  [postgresDialect, 'SELECT 1\n\\gexec\n', 2, 'The psql command \\gexec is not supported.'],
  [postgresDialect, '\\set ON_ERROR_STOP off\n', 1, 'The psql command \\set is not supported.'],
  [postgresDialect, '\\echo `id`\n', 1, 'The psql command \\echo is not supported.'],
  [postgresDialect, 'COPY t FROM stdin; SELECT 1;\n', 1, 'Nothing may follow COPY ... FROM stdin on its line.'],
  [mysqlDialect, 'SELECT 1;\nsource other.sql\n', 2, 'The mysql command source is not supported.'],
  [mysqlDialect, '\n\\! ls\n', 2, 'The mysql command \\! is not supported.'],
  [mysqlDialect, '\nDELIMITER\n', 2, 'DELIMITER needs a blank and then the new delimiter.'],
  [mysqlDialect, '\n/*!50001 SELECT 1;', 2, 'The comment that starts here is never closed.'],
])('a faulty script is refused at its line (%#)', async (dialect, script, line, message) => {
  await expect(split(dialect, [script])).rejects.toMatchObject({ message, place: { file: 'a.sql', line } });
});

test('COPY data that runs to the end of the file is loaded, with a warning', async () => {
  const warnings = [];
  const reporter = { warn: (message, place) => warnings.push([place.line, message]) };
  expect(await split(postgresDialect, ['COPY t FROM stdin;\n1\n2'], { reporter })).toEqual([
    [1, 'COPY t FROM stdin', '1\n2'],
  ]);
  expect(warnings).toEqual([[2, expect.stringContaining('no \\. line')]]);
});
