import { UsageError } from '../../../base/errors.ts';
import { sqlWith } from '../../../base/programs.ts';
import { RESET_WAIT_SECONDS } from '../../baseline.ts';
import type { Client } from '../connect.ts';
import { recordDefinitions } from './definitions.ts';
import largeObjects from './large-objects.sql';
import { keepRelation, readRelations } from './relations.ts';
import reset from './reset.sql';
import sequences from './sequences.sql';
import { serverVersion } from './templates.ts';
import trackDdl from './track-ddl.sql';
import tracking from './tracking.sql';
import { protect } from './tracking.ts';

const FIRST_WITH_PROCEDURES = 110000;

/** Undoes what the database's own settings could do to this session, and keeps users' event triggers quiet. */
const SESSION = `
  SET default_transaction_read_only = off; SET statement_timeout = 0; SET ROLE NONE;
  SET search_path = pg_catalog; SET session_replication_role = replica; SET standard_conforming_strings = on`;

/** Users' functions run in checks, indexes and generated columns, and often leave names unqualified. */
const SEARCH_PATH = `
  SELECT concat_ws(', ', 'pg_catalog', string_agg(quote_ident(nspname), ', ' ORDER BY nspname <> 'public', oid),
    'pg_temp') AS path
  FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'`;

const OWN_TABLES = ['relations', 'sequences', 'large_objects', 'seeded_definitions', 'owned', 'seeded_unwatched'];

/** TimescaleDB makes a table for each span of time as rows arrive, and keeps compressed rows where no trigger sees them. */
async function refuseHypertables(client: Client): Promise<void> {
  if ((await client.query("SELECT FROM pg_extension WHERE extname = 'timescaledb'")).rowCount === 0) return;
  const [hypertable] = (await client.query('SELECT hypertable_name AS name FROM timescaledb_information.hypertables'))
    .rows;
  if (!hypertable) return;
  throw new UsageError(
    `\`reset: true\` cannot restore TimescaleDB's hypertables exactly, and ${hypertable.name} is one.`,
    {
      hint: 'Remove `reset: true`. `dbrig reset` and `copies` work with hypertables.',
    },
  );
}

/** Adds `dbrig_reset()` to the database that `client`, an administrator, is connected to. */
export async function installReset(client: Client): Promise<void> {
  await client.query(SESSION);
  const version = await serverVersion(client);
  if (version < FIRST_WITH_PROCEDURES) {
    throw new UsageError('`reset: true` needs PostgreSQL 11 or later: older servers have no procedures.', {
      hint: 'Use a newer image, or remove `reset: true` and run `dbrig reset`, which works without it.',
    });
  }
  await refuseHypertables(client);
  // Compiling the large catalog queries would take longer than running them.
  await client.query('SET jit = off');
  const relations = await readRelations(client, version);
  const { path } = (await client.query(SEARCH_PATH)).rows[0];
  const statements = [
    "CREATE SCHEMA dbrig; COMMENT ON SCHEMA dbrig IS 'The seeded state, kept for dbrig_reset()'",
    tracking,
    ...relations.map(keepRelation),
    sequences,
    largeObjects,
    recordDefinitions(version),
    ...OWN_TABLES.map((table) => protect(`dbrig.${table}`)),
    sqlWith(reset, { path, wait: RESET_WAIT_SECONDS }),
    trackDdl,
  ];
  // One transaction for them all would run out of locks on a large schema.
  for (const statement of statements) await client.query(statement);
}
