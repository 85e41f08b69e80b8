import type { DatabaseError } from 'pg';
import { Failure, messageOf, type Place } from '../../base/errors.ts';
import { placeIn, type Statement } from '../../sql/session.ts';

type ServerError = Partial<Pick<DatabaseError, 'code' | 'detail' | 'hint' | 'position' | 'where'>>;

const HINTS: Record<string, string> = {
  '42501': 'Statements that need the administrator, such as CREATE EXTENSION, belong in `init`.',
};

const SUPABASE =
  /^(?:schema "(?:auth|storage|extensions|realtime|vault|graphql_public|supabase_\w+)"|role "(?:anon|authenticated|service_role|supabase_\w+)"|publication "supabase_realtime"|relation "(?:auth\.users|storage\.\w+)") does not exist|extension "(?:pg_graphql|pgsodium|supabase_vault|pgjwt)" is not/;
const NEEDS_SUPABASE =
  "If this is a Supabase project, it needs Supabase's schemas and roles. Use the image supabase/postgres, or create them in `init`.";

/** The server counts characters from 1, and JavaScript counts UTF-16 units from 0. */
function offsetOf(text: string, position: number): number {
  let offset = 0;
  for (let seen = 1; seen < position; seen++) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  return offset;
}

function placeOf(statement: Statement, { where = '' }: ServerError): Place | undefined {
  const { text, place, data } = statement;
  const dataLine = /^COPY .*?, line (\d+)/m.exec(where)?.[1];
  if (place && data && dataLine) return { file: place.file, line: data.line + Number(dataLine) - 1 };
  const blockLine = [...where.matchAll(/^PL\/pgSQL function inline_code_block line (\d+)/gm)].at(-1)?.[1];
  if (blockLine) return placeIn(statement, Math.max(0, text.search(/[$']/)), Number(blockLine) - 1);
  return place;
}

/** A statement may end in a line comment. */
export const SEPARATOR = '\n;';

function placeAt(statements: Statement[], position: number): Place | undefined {
  let offset = offsetOf(statements.map(({ text }) => text).join(SEPARATOR), position);
  for (const statement of statements) {
    const length = statement.text.length + SEPARATOR.length;
    if (offset < length) return placeIn(statement, offset);
    offset -= length;
  }
  return undefined;
}

/** The server's words about a query that failed after `completed` statements, at the line that they point to. */
export function scriptError(statements: Statement[], completed: number, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const server = error as ServerError;
  const failed = statements[completed] ?? statements.at(-1);
  const place = server.position ? placeAt(statements, Number(server.position)) : failed && placeOf(failed, server);
  const lines = [messageOf(error), server.detail, server.where];
  const hint =
    (SUPABASE.test(messageOf(error)) ? NEEDS_SUPABASE : undefined) ?? server.hint ?? HINTS[server.code ?? ''];
  return new Failure(lines.filter(Boolean).join('\n'), { place, hint, cause: error });
}
