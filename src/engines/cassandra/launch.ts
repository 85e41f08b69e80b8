import { shellWith } from '../../base/programs.ts';
import type { Boot, ContainerPlan, ImageFacts } from '../container.ts';
import prelude from './prelude.sh';

/** The role that a server with authentication makes at its first boot. Its name is its first password. */
export const ADMINISTRATOR = 'cassandra';
export const PORT = 9042;

/** They come after the image's own options, which choose another collector for each version of Java. */
const JVM_OPTIONS = [
  ...[
    '+IgnoreUnrecognizedVMOptions',
    '+UnlockDiagnosticVMOptions',
    '-UseG1GC',
    '-UseConcMarkSweepGC',
    '-UseParNewGC',
    '+UseSerialGC',
  ],
  ...['TieredStopAtLevel=1', '-AlwaysPreTouch', '-UseNUMA', '-BytecodeVerificationRemote'],
].map((option) => `-XX:${option}`);

/** A single node has nobody to wait for, and its data need not outlive a crash. */
const PROPERTIES = [
  ...['skip_wait_for_gossip_to_settle=0', 'ring_delay_ms=0', 'auto_bootstrap=false', 'superuser_setup_delay_ms=0'],
  ...['unsafesystem=true', 'skip_sync=true', 'test.flush_local_schema_changes=false', 'size_recorder_interval=0'],
  // The server measures a row's overhead on 100,000 equal rows, which is a third of its start.
  'memtable_row_overhead_computation_step=1000',
].map((property) => `-Dcassandra.${property}`);

export function container({ spec, password }: Boot, image: ImageFacts): ContainerPlan {
  const settings = {
    // Otherwise every TRUNCATE and DROP leaves the old data in memory.
    auto_snapshot: 'false',
    ...(password && { authenticator: 'PasswordAuthenticator', authorizer: 'CassandraAuthorizer' }),
    ...spec.settings,
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name}: ${value}`);
  const given = { ...image.env, ...spec.env };
  const options = [...JVM_OPTIONS, ...PROPERTIES, given.JVM_EXTRA_OPTS ?? ''].join(' ').trim();
  return {
    ports: [PORT],
    // Left alone, the heap takes half of the machine. Before 5.0 the two sizes must be given together.
    env: { MAX_HEAP_SIZE: given.MAX_HEAP_SIZE ?? '1G', HEAP_NEWSIZE: given.HEAP_NEWSIZE ?? '128M' },
    userEnv: { ...spec.env, JVM_EXTRA_OPTS: options },
    command: spec.command.length > 0 ? spec.command : image.command,
    prelude: shellWith(prelude, { settings: lines.join('\n') }),
    dataDirectory: '/var/lib/cassandra',
  };
}
