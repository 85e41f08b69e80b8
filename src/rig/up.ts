import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { describeError } from '../base/errors.ts';
import { formatDuration } from '../base/format.ts';
import type { Config } from '../base/settings.ts';
import { chooseRuntime, runtimeNamed } from '../runtimes/index.ts';
import type { Runtime } from '../runtimes/runtime.ts';
import { collect } from './cache/collect.ts';
import { digestOf, inputDigests } from './cache/key.ts';
import { removeLeftovers } from './cleanup/leftovers.ts';
import { down, removeServers } from './down.ts';
import type { Host } from './host.ts';
import { type Rig, readRig, writeRig } from './record/record.ts';
import { keepLogs, logsDirectory } from './report/logs.ts';
import type { Job } from './start/job.ts';
import { newPassword } from './start/passwords.ts';
import { type Plan, planDatabase } from './start/plan.ts';
import { provisionAll } from './start/together.ts';

/** Finds every mistake that needs no server, and only then looks for a runtime. */
async function prepare(
  { specs, settings, warnings = [] }: Config,
  host: Host,
  plans: Plan[] | undefined,
): Promise<{ runtime: Runtime; jobs: Omit<Job, 'turn'>[] }> {
  for (const { message, place } of warnings) host.journal.warn(message, place);
  const planned = [];
  for (const [index, spec] of specs.entries()) {
    const plan = plans?.[index] ?? (await planDatabase(spec, host.journal));
    planned.push({ plan, digests: inputDigests(plan, settings.presets) });
  }
  const runtime = await chooseRuntime(specs, settings, { reporter: host.journal, signal: host.signal });
  const jobs = planned.map(({ plan, digests }) => {
    const member = {
      id: randomBytes(6).toString('hex'),
      spec: plan.spec,
      runtime: runtime.name,
      password: plan.spec.password ?? newPassword(),
      fingerprint: digestOf([plan.spec, digests, runtime.name]),
      imageCacheHit: false,
      stateCacheHit: false,
      timings: [],
    };
    return { plan, digests, member, runtime, settings, host };
  });
  return { runtime, jobs };
}

async function stillFits(earlier: Rig, jobs: Pick<Job, 'member'>[]): Promise<boolean> {
  if (!earlier.ready || earlier.members.length !== jobs.length) return false;
  for (const [index, { id, spec, runtime, fingerprint, address }] of earlier.members.entries()) {
    if (fingerprint !== jobs[index]?.member.fingerprint) return false;
    const condition = await (await runtimeNamed(runtime)).condition(id);
    const finished = spec.service && condition?.exitCode === 0 && spec.engine === 'generic' && !spec.ports?.length;
    if (!(condition?.running || finished) || condition?.startedAt !== address?.startedAt) return false;
  }
  return true;
}

function maskPasswords({ members }: Rig, { journal }: Host): void {
  for (const { spec, password } of members) if (spec.password === undefined) journal.mask(password);
}

/**
 * Starts and seeds every database, or reuses those of the state directory if nothing has changed. A failure leaves
 * no server, but the logs and a record that is not `ready`. A snapshot brings its own `plans`.
 */
export async function up(config: Config, host: Host, plans?: Plan[]): Promise<Rig> {
  const { journal, stateDirectory: directory } = host;
  const { presets } = config.settings;
  const started = performance.now();
  const { runtime, jobs } = await prepare(config, host, plans);
  const names = jobs.map(({ member }) => member.spec.name).join(', ');

  const earlier = readRig(directory);
  if (earlier && (await stillFits(earlier, jobs))) {
    const reused = { ...earlier, presets };
    maskPasswords(reused, host);
    writeRig(reused);
    journal.info(`Nothing has changed: reusing ${names}.`);
    for (const { name } of config.specs.filter((spec) => spec.migrateCommand && spec.cacheKeyFiles.length === 0)) {
      journal.warn(
        `The migrate-command of ${name} was not run again. Set "cache-key-files", or run \`dbrig down\` first.`,
      );
    }
    return reused;
  }
  if (earlier) {
    await collect(earlier, host.store, { reporter: journal, signal: host.signal });
    await down(earlier, journal);
    rmSync(logsDirectory(directory), { recursive: true, force: true });
  }

  const rig: Rig = {
    directory,
    lifetime: host.lifetime,
    ready: false,
    presets,
    network: runtime.openNetwork && `dbrig-${randomBytes(6).toString('hex')}`,
    members: jobs.map(({ member }) => member),
  };
  maskPasswords(rig, host);
  writeRig(rig);
  const swept = removeLeftovers(runtime, journal);
  try {
    // A leftover may hold a port or a container's name.
    if (config.specs.some(({ port, bindings, service }) => port ?? bindings ?? service)) await swept;
    await Promise.all([provisionAll(rig, jobs, runtime, host), swept]);
    rig.ready = true;
    for (const member of rig.members) member.logMark = runtime.logMark(member.id);
    journal.info(`Ready in ${formatDuration(performance.now() - started)}: ${names}.`);
    return rig;
  } catch (error) {
    await keepLogs(rig, journal);
    // Whoever mends the failing file starts from what came before it.
    if (!host.signal.aborted)
      await collect(rig, host.store, { reporter: journal, signal: host.signal }).catch(() => {});
    await removeServers(rig).catch((problem) => journal.warn(describeError(problem)));
    throw error;
  } finally {
    writeRig(rig);
  }
}
