import { describeError, UsageError } from '../../src/base/errors.ts';
import { loadConfig } from '../../src/config/load.ts';
import { project } from './project.ts';

/** The spec of a database with this image, and this line of YAML as line 4 of its dbrig.yml. */
export async function specWith(image: string, line = '') {
  const directory = project({
    'dbrig.yml': `databases:\n  main:\n    image: ${image}\n    ${line}\n`,
    'db/1.json': '',
  });
  return (await loadConfig({}, directory)).specs[0];
}

/** The message with which reading that configuration fails. */
export function objectionTo(image: string, line: string) {
  return specWith(image, line).then(
    () => 'none',
    (error) => (error instanceof UsageError ? describeError(error) : Promise.reject(error)),
  );
}
