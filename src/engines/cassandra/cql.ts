import { Failure, type Place } from '../../base/errors.ts';

export interface Token {
  text: string;
  start: number;
  line: number;
}

export interface Statement {
  text: string;
  tokens: Token[];
  place: Place | undefined;
}

const TOKEN =
  /(\s+|(?:--|\/\/)[^\r\n]*|\/\*.*?\*\/)|'[^']*(?:''[^']*)*'(?!')|"[^"]*(?:""[^"]*)*"(?!")|\$\$.*?\$\$|\w+|(\/\*|\$\$|['"])|./gsu;
const SHELL_COMMAND =
  /^(capture|clear|cls|consistency|copy|debug|elapsed|exit|expand|help|history|login|paging|quit|serial|show|source|tracing|\?)$/i;

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The name that a token stands for. */
export function nameIn({ text }: Token): string {
  return text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text.toLowerCase();
}

const placeAt = (file: string | undefined, line: number): Place | undefined => (file ? { file, line } : undefined);

/** Leaves out white space and comments. */
export function tokensOf(text: string, file?: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (const { 0: whole, 1: junk, 2: unclosed, index } of text.matchAll(TOKEN)) {
    if (unclosed) throw new Failure(`This ${unclosed} is never closed.`, { place: placeAt(file, line) });
    if (!junk) tokens.push({ text: whole, start: index, line });
    line += whole.match(/\r\n?|\n/g)?.length ?? 0;
  }
  return tokens;
}

const wordsOf = (tokens: Token[]): string => tokens.map(({ text }) => text.toUpperCase()).join(' ');
const isOpenBatch = (tokens: Token[]): boolean =>
  wordsOf(tokens.slice(0, 1)) === 'BEGIN' && wordsOf(tokens.slice(-2)) !== 'APPLY BATCH';

function refuseShellCommand({ text, line }: Token, file: string | undefined): void {
  if (!SHELL_COMMAND.test(text)) return;
  const hints: Record<string, string> = {
    SOURCE: 'List that file in "migrations" or "fixtures".',
    COPY: 'Name the CSV file after its table, give it a header, and list it in "fixtures".',
  };
  throw new Failure(`${text.toUpperCase()} is a command of cqlsh, not CQL.`, {
    place: placeAt(file, line),
    hint: hints[text.toUpperCase()] ?? 'Leave it out.',
  });
}

/** Splits where cqlsh does. The last statement needs no semicolon. */
export function statementsOf(text: string, file?: string): Statement[] {
  const statements: Statement[] = [];
  let tokens: Token[] = [];
  function end(): void {
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (!first || !last) return;
    const place = placeAt(file, first.line);
    if (isOpenBatch(tokens)) throw new Failure('This batch has no APPLY BATCH.', { place });
    statements.push({ text: text.slice(first.start, last.start + last.text.length), tokens, place });
    tokens = [];
  }
  for (const token of tokensOf(text, file)) {
    const [first] = tokens;
    if (first && token.line > first.line && /^desc(ribe)?$/i.test(first.text)) end();
    if (tokens.length === 0) refuseShellCommand(token, file);
    if (token.text === ';' && !isOpenBatch(tokens)) end();
    else tokens.push(token);
  }
  end();
  return statements;
}

/** The keyspace that a statement creates, if it is one that does. */
export function keyspaceMadeBy({ tokens }: Statement): string | undefined {
  if (!/^CREATE (KEYSPACE|SCHEMA)$/.test(wordsOf(tokens.slice(0, 2)))) return undefined;
  const name = tokens[wordsOf(tokens.slice(2, 5)) === 'IF NOT EXISTS' ? 5 : 2];
  return name && nameIn(name);
}

/** A statement of DESCRIBE, for another keyspace. Such statements qualify every object, and nothing else, with a dot. */
export function inKeyspace(text: string, from: string, to: string): string {
  const tokens = tokensOf(text);
  const isKeyspace = (token: Token, at: number): boolean =>
    nameIn(token) === from && (tokens[at + 1]?.text === '.' || wordsOf(tokens.slice(0, at)) === 'CREATE KEYSPACE');
  return tokens
    .filter(isKeyspace)
    .reduceRight(
      (rest, token) => rest.slice(0, token.start) + quoteName(to) + rest.slice(token.start + token.text.length),
      text,
    );
}
