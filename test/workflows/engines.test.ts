import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { actInstallation } from '../support/act.ts';
import { IMAGES } from '../support/images.ts';
import { ROOT, suite } from '../support/needs.ts';
import { ownFile } from '../support/own-files.ts';

const { jobs } = parse(ownFile('.github/workflows/engines.yml'));

suite('the engines workflow', ['act', 'git', 'image:postgres', 'image:redis'], () => {
  test.for([
    ['sql', IMAGES.postgres],
    ['nosql', IMAGES.redis],
  ])('passes its %s job on %s', async ([name, image]) => {
    const act = actInstallation();
    onTestFinished(act.close);
    cpSync(join(ROOT, 'test/engines-workflow'), join(act.dbrig, 'test/engines-workflow'), { recursive: true });
    const job = { ...jobs[name], strategy: { matrix: { image: [image] } } };
    const { status, log, output } = await act.run(act.dbrig, job, { platform: '-self-hosted', servers: false });
    expect(status, log).toBe(0);
    expect(output('container-id')).toHaveLength(1);
  });
});
