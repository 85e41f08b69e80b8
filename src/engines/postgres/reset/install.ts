import { UsageError } from '../../../base/errors.ts';
import type { Client } from '../connect.ts';
import { RECORD_DEFINITIONS } from './definitions.ts';
import { RECORD_LARGE_OBJECTS } from './large-objects.ts';
import { resetProcedure } from './procedure.ts';
import { keepRelation, LIST_RELATIONS, readRelations } from './relations.ts';
import { RECORD_SEQUENCES } from './sequences.ts';
import { serverVersion } from './templates.ts';
import { protect, REFUSE_WRITES, TRACK_DDL, TRACK_WRITES } from './tracking.ts';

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

/** Adds `dbrig_reset()` to the database that `client`, an administrator, is connected to. */
export async function installReset(client: Client): Promise<void> {
  await client.query(SESSION);
  const version = await serverVersion(client);
  if (version < FIRST_WITH_PROCEDURES) {
    throw new UsageError('`reset: true` needs PostgreSQL 11 or later: older servers have no procedures.', {
      hint: 'Use a newer image, or remove `reset: true` and run `dbrig reset`, which works without it.',
    });
  }
  // Compiling the large catalog queries would take longer than running them.
  await client.query('SET jit = off');
  const relations = await readRelations(client, version);
  const { path } = (await client.query(SEARCH_PATH)).rows[0];
  const statements = [
    "CREATE SCHEMA dbrig; COMMENT ON SCHEMA dbrig IS 'The seeded state, kept for dbrig_reset()'",
    TRACK_WRITES,
    REFUSE_WRITES,
    LIST_RELATIONS,
    ...relations.map(keepRelation),
    RECORD_SEQUENCES,
    RECORD_LARGE_OBJECTS,
    RECORD_DEFINITIONS,
    ...['relations', 'sequences', 'large_objects', 'seeded_definitions'].map((table) => protect(`dbrig.${table}`)),
    resetProcedure(path),
    TRACK_DDL,
  ];
  // One transaction for them all would run out of locks on a large schema.
  for (const statement of statements) await client.query(statement);
}
