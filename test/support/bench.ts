import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where scripts/test-bench.sh puts what it installs. */
export const BENCH = process.env.DBRIG_BENCH_DIR ?? join(homedir(), '.cache', 'dbrig-bench');
