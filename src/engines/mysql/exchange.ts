import type { FieldPacket, ResultSetHeader } from 'mysql2/promise';
import type { Rows } from '../../sql/session.ts';
import { encodeKeepingBytes, findRawByte } from '../../text/raw-bytes.ts';
import type { Client } from './connect.ts';

const UTF8MB4 = 45;
const BINARY = 63;

/** What the driver knows about a connection, and its types leave out. */
interface Core {
  serverStatus: number;
  config: { charsetNumber: number };
}

const coreOf = (client: Client): Core => (client as unknown as { connection: Core }).connection;

/** The flags of the server's last answer. */
export function serverStatus(client: Client): number {
  return coreOf(client).serverStatus;
}

function asText(value: Buffer | null): string | null {
  if (value === null) return null;
  const text = value.toString();
  return text.includes('\ufffd') && !Buffer.from(text).equals(value) ? `0x${value.toString('hex')}` : text;
}

type Answer = (Buffer | null)[][] | ResultSetHeader;

function toRows(answer: Answer, fields: FieldPacket[] | undefined): Rows {
  if (!Array.isArray(answer)) return { columns: [], rows: [] };
  return { columns: (fields ?? []).map((field) => field.name), rows: answer.map((row) => row.map(asText)) };
}

/** Sends exactly the bytes that `text` stands for. A query can have several results, as a CALL does. */
export async function exchange(client: Client, text: string): Promise<Rows[]> {
  const raw = findRawByte(text) !== -1;
  // The driver follows SET NAMES and would encode the text again, though a dump's bytes already are in that set.
  const { config } = coreOf(client);
  const before = config.charsetNumber;
  const chosen = raw ? BINARY : UTF8MB4;
  config.charsetNumber = chosen;
  try {
    const sql = raw ? encodeKeepingBytes(text).toString('latin1') : text;
    const [answer, fields] = await client.query({ sql, rowsAsArray: true, typeCast: false });
    const several = fields?.every((entry) => entry === undefined || Array.isArray(entry));
    if (!several) return [toRows(answer as Answer, fields)];
    return (answer as Answer[]).map((part, index) => toRows(part, fields[index] as unknown as FieldPacket[]));
  } finally {
    config.charsetNumber = before;
  }
}
