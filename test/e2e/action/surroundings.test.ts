import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { jobs, servicesFor } from '../../support/action-jobs.ts';
import { IMAGES } from '../../support/images.ts';
import { jobContainer } from '../../support/job-container.ts';
import { loopback } from '../../support/loopback.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { readPairs } from '../../support/runner-log.ts';

suite('behind a proxy', ['image:postgres', 'tinyproxy'], () => {
  const newJob = jobs();

  async function realProxy() {
    const free = await loopback(() => {});
    free.close();
    const folder = project({ conf: `Port ${free.host.split(':')[1]}\nListen 127.0.0.1\nLogLevel Info\n` });
    const child = spawn('tinyproxy', ['-d', '-c', join(folder, 'conf')]);
    onTestFinished(() => void child.kill());
    const proxy = { url: free.url, log: '' };
    child.stdout.on('data', (text) => {
      proxy.log += text;
    });
    await vi.waitUntil(() => fetch(free.url).catch(() => undefined), { timeout: 20_000 });
    return proxy;
  }

  test.each([
    ['', true],
    ['0.0.0.0', false],
  ])('with no_proxy "%s", the cache and the logs arrive', async (no_proxy, proxied) => {
    const [services, proxy] = [await servicesFor(), await realProxy()];
    // The toolkit never sends a request for 127.0.0.1 through a proxy. This is another name for it.
    const addresses = Object.entries(services.env).map(([name, value]) => [
      name,
      value.replace('127.0.0.1', '0.0.0.0'),
    ]);
    const variables = { http_proxy: proxy.url, https_proxy: proxy.url, no_proxy, NO_PROXY: no_proxy };
    const env = { ...Object.fromEntries(addresses), ...variables };
    for (const hit of ['false', 'true']) {
      const step = await newJob({ env }).use({ databases: IMAGES.postgres, logs: 'always' });
      const post = await step.post();
      expect([step.outputs['state-cache-hit'], step.warnings, post.warnings]).toEqual([hit, [], []]);
      expect(post.log).toContain('The logs are in the artifact');
    }
    expect(proxy.log.includes('0.0.0.0:')).toBe(proxied);
  });
});

suite("a job container with BusyBox's tar", ['image:postgres', 'image:jobBusybox'], () => {
  test('saves a state and starts from it', async () => {
    const services = await servicesFor();
    const job = await jobContainer('host', IMAGES.jobBusybox);
    for (const hit of ['false', 'true']) {
      const files = Object.fromEntries(
        ['OUTPUT', 'ENV', 'STATE', 'PATH'].map((name) => [`GITHUB_${name}`, `/tmp/${name}-${hit}`]),
      );
      const env = { ...files, ...services.env, INPUT_DATABASES: IMAGES.postgres };
      await job.exec(['touch', ...Object.values(files)]);
      const main = await job.exec(['node', 'dist/main.js'], env);
      const read = async (file) => readPairs(`${await job.exec(['cat', file])}\n`);
      const post = await job.exec(['node', 'dist/post.js'], {
        ...env,
        STATE_handover: (await read(files.GITHUB_STATE)).handover,
      });
      expect(main + post).not.toContain('::warning');
      expect((await read(files.GITHUB_OUTPUT))['state-cache-hit']).toBe(hit);
    }
  });
});
