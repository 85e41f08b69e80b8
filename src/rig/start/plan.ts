import type { Step } from '../../base/database.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Reporter } from '../../base/task.ts';
import type { Engine } from '../../engines/engine.ts';
import { engineNamed } from '../../engines/index.ts';

/** What one database needs done. Making it finds every mistake that needs no server. */
export interface Plan {
  spec: DatabaseSpec;
  engine: Engine;
  init?: Step | undefined;
  migrations?: Step | undefined;
  fixtures?: Step | undefined;
  /** For a snapshot: what takes the seeded database to where the job left it, and the copies that this makes. */
  afterwards?: Step | undefined;
  copies?: string[] | undefined;
}

export async function planDatabase(spec: DatabaseSpec, reporter: Reporter): Promise<Plan> {
  const engine = engineNamed(spec.engine);
  const plan: Plan = { spec, engine };
  if (spec.init.length > 0) plan.init = await (await engine.scripts?.())?.planInit(spec, reporter);
  if (spec.migrations.length > 0) plan.migrations = await (await engine.scripts?.())?.planMigrations(spec, reporter);
  if (spec.fixtures.length > 0) plan.fixtures = await (await engine.fixtures?.())?.planFixtures(spec, reporter);
  return plan;
}
