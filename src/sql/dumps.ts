import { displayPath, Failure } from '../base/errors.ts';
import { count } from '../base/format.ts';
import type { Loading } from './session.ts';
import type { Script } from './split.ts';

/** Collects what a dump said of its source server, and the accounts that it needed, for one line in the log. */
export function ledger({ file, task }: Loading): {
  passedOver(what: string): [];
  made(account: string): void;
  report(): void;
} {
  const [passed, accounts] = [new Set<string>(), new Set<string>()];
  return {
    passedOver(what) {
      passed.add(what);
      return [];
    },
    made: (account) => void accounts.add(account),
    report() {
      const sentences = [
        passed.size > 0 && `Passed over what described its source: ${[...passed].join(', ')}.`,
        accounts.size > 0 && `Made ${count(accounts.size, 'account')} without a login: ${[...accounts].join(', ')}.`,
      ].filter(Boolean);
      if (sentences.length > 0) task.reporter.info(`${displayPath(file)}: ${sentences.join(' ')}`);
    },
  };
}

export interface Marks {
  /** Matches the start of a dump whose tool ends it with `closing`. */
  opening: RegExp;
  closing: RegExp;
  /** Matches the start of one that nobody is likely to have trimmed by hand. */
  untouched: RegExp;
}

const KEPT_LENGTH = 4096;

/** The same script, which throws at its end if it was cut short. */
export function checkedWhole(script: Script, { opening, closing, untouched }: Marks, { file, task }: Loading): Script {
  async function* chunks(): AsyncIterable<string> {
    let [head, tail] = ['', ''];
    for await (const chunk of script.chunks) {
      if (head.length < KEPT_LENGTH) head += chunk.slice(0, KEPT_LENGTH);
      tail = (chunk.length < KEPT_LENGTH ? tail + chunk : chunk).slice(-KEPT_LENGTH);
      yield chunk;
    }
    if (!opening.test(head) || closing.test(tail)) return;
    const problem = 'This dump lacks the lines that its tool writes last';
    const endsWell = /(;|^\\\.)$/m.test(tail.trimEnd().split('\n').at(-1) ?? '');
    if (endsWell && !untouched.test(head)) return task.reporter.warn(`${problem}. It may be cut short.`, { file });
    throw new Failure(`${problem}, so it is cut short.`, { place: { file }, hint: 'Make or fetch it again.' });
  }
  return { ...script, chunks: chunks() };
}
