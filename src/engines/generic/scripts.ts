import type { Step } from '../../base/database.ts';
import { displayPath, Failure } from '../../base/errors.ts';
import type { Source } from '../../base/files.ts';
import { formatDuration } from '../../base/format.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import { countLines, withLineFeeds } from '../../text/lines.ts';
import { readText } from '../../text/read.ts';
import type { Fixtures, Scripts } from '../capabilities.ts';
import { runClient, withoutPassword } from './client.ts';
import { scriptFiles } from './script-files.ts';

const DOWN_SECTION = /^--\s*(migrate:down|\+goose\s+down)\b/im;

/** Some clients drop a last line that has no end. */
async function* textOf(file: string, { reading }: DatabaseSpec): AsyncIterable<string> {
  let last = '\n';
  for await (const chunk of withLineFeeds(readText(file, { encoding: reading.encoding }))) {
    last = chunk || last;
    yield chunk;
  }
  if (!last.endsWith('\n')) yield '\n';
}

async function checkScript(file: string, spec: DatabaseSpec): Promise<void> {
  let line = 1;
  for await (const chunk of textOf(file, spec)) {
    const at = chunk.search(DOWN_SECTION);
    if (at !== -1) {
      throw new Failure('A client gets the whole file, so it would also run this section, which undoes the rest.', {
        place: { file, line: line + countLines(chunk, 0, at) },
        hint: 'Apply these migrations with their own tool, through "migrate-command".',
      });
    }
    line += countLines(chunk);
  }
}

async function plan(sources: Source[], spec: DatabaseSpec): Promise<Step> {
  const files = scriptFiles(sources);
  for (const file of files) await checkScript(file, spec);
  return {
    files,
    async run(database, { reporter, signal }) {
      for (const file of files) {
        const started = performance.now();
        const { stdout, stderr } = await runClient(database, { input: textOf(file, spec), signal }, { file });
        const output = withoutPassword(`${stdout}${stderr}`, database.user).trimEnd();
        if (output) reporter.debug(output);
        reporter.info(`Applied ${displayPath(file)} in ${formatDuration(performance.now() - started)}.`);
      }
    },
  };
}

export const scripts: Scripts = {
  planInit: (spec) => plan(spec.init, spec),
  planMigrations: (spec) => plan(spec.migrations, spec),
};

export const fixtures: Fixtures = { planFixtures: (spec) => plan(spec.fixtures, spec) };
