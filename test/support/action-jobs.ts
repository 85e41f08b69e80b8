import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { actionsServices } from './actions-services.ts';
import { runner } from './runner.ts';

/** Gives a suite its runner. The result starts a job on it. */
export function jobs() {
  let machine: ReturnType<typeof runner>;
  beforeAll(() => {
    machine = runner();
  });
  afterAll(() => machine.close());
  return (options?: Parameters<typeof machine.job>[0]) => machine.job(options);
}

/** The cache and artifact services, for one test. */
export async function servicesFor(flavour: 'github' | 'act' = 'github') {
  const services = await actionsServices(flavour);
  onTestFinished(services.close);
  return services;
}
