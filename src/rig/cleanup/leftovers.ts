import { describeError } from '../../base/errors.ts';
import type { Reporter } from '../../base/task.ts';
import type { Runtime, Tenant } from '../../runtimes/runtime.ts';
import { forget } from '../down.ts';
import { readRig } from '../record/record.ts';
import { hasEnded, isHere, parseOwner } from './owner.ts';

async function sweep(tenant: Tenant, runtime: Runtime, reporter: Reporter): Promise<void> {
  const owner = parseOwner(tenant.owner);
  if (!owner || !hasEnded(owner, tenant)) return;
  if (tenant.isNetwork) return runtime.removeNetwork?.(tenant.id);
  await runtime.remove(tenant.id);
  reporter.info(`Removed the server ${tenant.id}, which a run that has ended left behind.`);
  const rig = isHere(owner) ? readRig(owner.stateDirectory) : undefined;
  if (rig?.members.some(({ id }) => id === tenant.id)) forget(rig);
}

/** Removes the servers of runs that ended without cleaning up. Trouble with them is not this run's. */
export async function removeLeftovers(runtime: Runtime, reporter: Reporter): Promise<void> {
  const shrug = (error: unknown): void => reporter.debug(`Could not remove leftovers: ${describeError(error)}`);
  const tenants = await runtime.tenants().catch(shrug);
  for (const isNetwork of [false, true]) {
    const some = (tenants ?? []).filter((tenant) => Boolean(tenant.isNetwork) === isNetwork);
    await Promise.all(some.map((tenant) => sweep(tenant, runtime, reporter).catch(shrug)));
  }
}
