import { BSON, type ClientSession, type Db, type Document, MongoServerError } from 'mongodb';
import { DocumentSequence } from 'mongodb/lib/cmap/commands.js';
import { Failure, type Place } from '../../base/errors.ts';
import type { Tree } from '../../datasets/formats/tree.ts';
import { encode } from './documents.ts';
import { documentsIn, type Fields } from './extended-json.ts';

export interface Command {
  place: Place | undefined;
  fields: Fields;
}

/** The command documents of a file, which holds a list of them or one after another. */
export function commandsIn({ documents, lines }: Tree, file?: string): Command[] {
  const origin = { lines, place: file === undefined ? undefined : { file, line: 1 } };
  const commands = documents.flatMap((top) => documentsIn(top, origin, 'command'));
  const empty = commands.find(({ fields }) => [...fields.keys()].every((name) => name === '$db'));
  if (empty) throw new Failure('This command is empty.', { place: empty.place });
  return commands;
}

/** The command without `$db`, and the database that `$db` names or else `db`. */
export function addressed(db: Db, { fields }: Command): [Db, Document] {
  const { $db, ...command } = Object.fromEntries(fields);
  return [$db === undefined ? db : db.client.db(String($db)), command];
}

function refusal(what: string, { errmsg, errInfo }: Document, place: Place | undefined, cause?: unknown): Failure {
  const details = errInfo?.details && BSON.EJSON.stringify(errInfo.details);
  return new Failure(`${what} failed: ${errmsg}`, { place, hint: details, cause });
}

export interface Running {
  /** The place of the command, or of the document at `index` in it. */
  placeOf?(index?: number): Place | undefined;
  session?: ClientSession | undefined;
}

/** Gives an error of the server or the encoder the command's name and place. */
export function explained(error: unknown, command: Document, place: Place | undefined): unknown {
  if (!(error instanceof MongoServerError || BSON.BSONError.isBSONError(error))) return error;
  const details = error instanceof MongoServerError ? error.errorResponse : { errmsg: error.message };
  return refusal(Object.keys(command)[0] ?? '', details, place, error);
}

const WRITTEN = new Map([
  ['insert', 'documents'],
  ['update', 'updates'],
]);

/** The documents of a write go beside the command, as they are if they are bytes already. */
function withSequence(command: Document): Document {
  const field = WRITTEN.get(Object.keys(command)[0] ?? '') ?? '';
  const items: unknown = command[field];
  if (!Array.isArray(items) || items.length === 0) return command;
  if (!items.every((item) => item instanceof Map || item instanceof Uint8Array)) return command;
  const sequence = new DocumentSequence(field);
  for (const item of items) sequence.push(item, item instanceof Map ? encode(item) : item);
  return { ...command, [field]: sequence };
}

/** Runs a command. A write that fails for one document is reported inside a reply that says `ok`. */
export async function runCommand(db: Db, command: Document, { placeOf, session }: Running = {}): Promise<Document> {
  const send = async (): Promise<Document> =>
    db.command(withSequence(command), { ...(session && { session }), useBigInt64: true });
  const reply = await send().catch((error) => {
    throw explained(error, command, placeOf?.());
  });
  const [failed] = reply.writeErrors ?? [];
  if (failed) throw refusal(Object.keys(command)[0] ?? '', failed, placeOf?.(failed.index));
  return reply;
}
