import { Failure, type Place } from '../../base/errors.ts';
import { isRefusal, type Reply, type Send, type Words } from './connect.ts';

export interface Command {
  place?: Place | undefined;
  words: Words;
}

const WORD = /([^ \t"']*)(?:"([^"\\]*(?:\\.[^"\\]*)*)"|'([^'\\]*(?:\\(?:'|(?!'))[^'\\]*)*)')?(?:[ \t]+|$)/sy;
const ESCAPE = /\\(x[0-9a-fA-F]{2}|.)/su;
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', a: '\x07' };
/** After these, a connection no longer gives one reply for each command. */
const UNANSWERED = /^([PS]?(UN)?SUBSCRIBE|MONITOR|P?SYNC|HELLO|QUIT|SHUTDOWN|CLIENT REPLY)( |$)/;
export const COMMANDS_AT_ONCE = 1000;

function unescaped(text: string): Buffer {
  const bytesOf = (piece: string, index: number): Buffer => {
    if (index % 2 === 0) return Buffer.from(piece);
    return piece.length === 3 ? Buffer.from(piece.slice(1), 'hex') : Buffer.from(CONTROLS[piece] ?? piece);
  };
  return Buffer.concat(text.split(ESCAPE).map(bytesOf));
}

/** Splits a line as redis-cli does. */
export function splitWords(line: string, place?: Place): Words {
  const words: Words = [];
  for (WORD.lastIndex = 0; WORD.lastIndex < line.length; ) {
    const match = WORD.exec(line);
    if (!match) {
      const hint = 'A command is one line. Write a line break as \\n and a quote as \\" inside double quotes.';
      throw new Failure('A quote is not closed, or no space follows it.', { place, hint });
    }
    const [, bare = '', double, single = ''] = match;
    if (double === undefined) words.push(bare + single.replaceAll("\\'", "'"));
    else words.push(Buffer.concat([Buffer.from(bare), unescaped(double)]));
  }
  return words;
}

export function refuseUnanswered([first = '', second = '']: Words, place: Place | undefined): void {
  const refused = UNANSWERED.exec(`${first} ${second.slice(0, 8)}`.toUpperCase())?.[1];
  if (refused) throw new Failure(`${refused} needs a client of its own, such as redis-cli.`, { place });
}

/** The commands of a text that has one a line. */
export function parseCommands(text: string, file?: string): Command[] {
  const commands: Command[] = [];
  let transaction: Command | undefined;
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const content = line.trim();
    if (content === '' || content.startsWith('#')) continue;
    const place = file === undefined ? undefined : { file, line: index + 1 };
    const command = { place, words: splitWords(content, place) };
    if (/\s/.test(String(command.words[0]))) {
      throw new Failure("The command's name holds a no-break space or the like. Use plain spaces.", { place });
    }
    const start = command.words.slice(0, 2).join(' ').toUpperCase();
    refuseUnanswered(command.words, place);
    if (start === 'MULTI') transaction = command;
    if (start === 'EXEC' || start === 'DISCARD') transaction = undefined;
    commands.push(command);
  }
  if (transaction) throw new Failure('No EXEC ends this MULTI.', { place: transaction.place });
  return commands;
}

/** Runs commands in order and returns their replies. Some that follow a failed one may have run as well. */
export async function runCommands(
  send: Send,
  commands: readonly Command[],
  atOnce = COMMANDS_AT_ONCE,
): Promise<Reply[]> {
  const replies: Reply[] = [];
  const run = async ({ words, place }: Command): Promise<Reply> => {
    try {
      const reply = await send(words);
      // EXEC succeeds even if the commands in it fail.
      const error = Array.isArray(reply) && reply.find(isRefusal);
      if (error) throw error;
      return reply;
    } catch (cause) {
      throw isRefusal(cause) ? new Failure(`${words[0]} failed: ${cause.message.trim()}`, { place, cause }) : cause;
    }
  };
  for (let start = 0; start < commands.length; start += atOnce) {
    for (const result of await Promise.allSettled(commands.slice(start, start + atOnce).map(run))) {
      if (result.status === 'rejected') throw result.reason;
      replies.push(result.value);
    }
  }
  return replies;
}
