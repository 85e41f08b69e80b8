import { databaseOf } from '../../src/rig/connect/connections.ts';
import { readRig } from '../../src/rig/record/record.ts';
import { workspace } from './cli.ts';

/** A project for one test, whose dbrig.yml describes one database, `main`. */
export function oneDatabase(image, keys = {}, files = {}, variables = {}) {
  const space = workspace(
    { ...files, 'dbrig.yml': JSON.stringify({ databases: { main: { image, ...keys } } }) },
    variables,
  );
  return {
    ...space,
    /** Resolves to the connection, and what the start printed as `log`. */
    async up(...flags: string[]) {
      const { status, stdout, stderr } = await space.run('up', '--json', ...flags);
      if (status !== 0) throw new Error(stderr);
      return { ...JSON.parse(stdout).main, log: stderr };
    },
    sql: async (text: string) => (await space.ok('sql', '--no-header', text)).trimEnd(),
    database: () => databaseOf(readRig(space.state).members[0]),
  };
}
