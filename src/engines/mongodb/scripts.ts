import { basename, dirname } from 'node:path';
import type { Login, Step } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import { filesOf, type Source } from '../../base/files.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Reporter, Task } from '../../base/task.ts';
import { timed } from '../../migrations/timed.ts';
import type { Scripts } from '../capabilities.ts';
import { planningContext, readTree } from '../document-files.ts';
import { type FileKind, filesOfKind } from '../file-kinds.ts';
import { addressed, type Command, commandsIn, runCommand } from './commands.ts';
import { withDatabase } from './connect.ts';
import { dumpsIn } from './dumps/index.ts';

const COMMAND_FILES: FileKind = {
  ending: /\.(json|jsonl|ndjson|ya?ml)(\.(?:gz|xz|zst))?$/i,
  hint: 'MongoDB migrations are database commands in .json or .yml files. Run other kinds with `migrate-command`.',
};
const UNDOING = /\.down\.[^.]+$/i;
/** Skipping one of these would leave the database without a migration. */
const FOREIGN_SCRIPT = /\.([cm]?[jt]s|sql)$/i;

async function apply(commandsByFile: Map<string, Command[]>, login: Login, task: Task): Promise<void> {
  if (commandsByFile.size === 0) return;
  await withDatabase(login, task.signal, async (db) => {
    for (const [file, commands] of commandsByFile) {
      const name = basename(file);
      await timed({ path: file, root: dirname(file), name, relative: name, named: true }, task, async () => {
        for (const command of commands) await runCommand(...addressed(db, command), { placeOf: () => command.place });
      });
    }
  });
}

async function plan(
  sources: Source[],
  account: 'user' | 'admin',
  spec: DatabaseSpec,
  reporter: Reporter,
): Promise<Step> {
  const foreign = filesOf(sources).find((file) => FOREIGN_SCRIPT.test(file));
  if (foreign)
    throw new Failure('dbrig cannot run this script.', { place: { file: foreign }, hint: COMMAND_FILES.hint });
  const dumps = await dumpsIn(sources);
  const files = filesOfKind(dumps.rest, COMMAND_FILES, reporter).filter((file) => !UNDOING.test(file));
  const commandsByFile = new Map<string, Command[]>();
  for (const file of files) {
    commandsByFile.set(file, commandsIn(await readTree(file, planningContext(spec.reading, reporter)), file));
  }
  return {
    files: [...dumps.files, ...files],
    async run(database, task) {
      await dumps.load(database, task);
      await apply(commandsByFile, database[account], task);
    },
  };
}

export const scripts: Scripts = {
  planInit: (spec, reporter) => plan(spec.init, 'admin', spec, reporter),
  planMigrations: (spec, reporter) => plan(spec.migrations, 'user', spec, reporter),
};
