import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { pack } from 'tar-stream';
import { messagesOf } from '../../src/runtimes/docker/messages.ts';
import { loopback } from './loopback.ts';

export const LOGIN = { username: 'tester', password: 'open sesame:1' };
const HTPASSWD = 'tester:$2b$04$VkeIdZ0cTLt0T0672j1IVe5W4uCthrTqWuTEDMHtn9FmMJnirJaCC\n';

async function drain(stream: NodeJS.ReadableStream) {
  const messages = [];
  for await (const message of messagesOf(stream)) messages.push(message);
  return messages;
}

/** A new image with an id of its own: `base` with one more layer, or only that layer. */
async function newImage(docker: Docker, base: string | undefined, content: Buffer): Promise<string> {
  const files = pack();
  files.entry({ name: 'unique' }, content);
  files.finalize();
  if (!base) return (await drain(await docker.importImage(files))).at(-1).status;
  const container = await docker.createContainer({ Image: base });
  try {
    await container.putArchive(files, { path: '/' });
    return (await container.commit()).Id.replace(/^(sha256:)?/, 'sha256:');
  } finally {
    await container.remove({ v: true });
  }
}

/** A real registry behind a loopback proxy that can be made to fail. With `login`, it demands `LOGIN`. */
export async function loopbackRegistry(docker: Docker, { login = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'dbrig-registry-'));
  const socketPath = join(folder, 'socket');
  writeFileSync(join(folder, 'htpasswd'), HTPASSWD);
  const config = {
    version: '0.1',
    storage: { filesystem: { rootdirectory: join(folder, 'data') } },
    http: { net: 'unix', addr: socketPath },
    auth: login ? { htpasswd: { realm: 'test', path: join(folder, 'htpasswd') } } : undefined,
  };
  writeFileSync(join(folder, 'config.yml'), JSON.stringify(config));
  const child = spawn('docker-registry', ['serve', join(folder, 'config.yml')], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  while (!(await once(forward({ socketPath, agent: false }).end(), 'response').catch(() => false))) {
    if (await Promise.race([exited, sleep(20)])) throw new Error('docker-registry did not start.');
  }
  const proxy = await loopback((request, response) => {
    const { method, url: path, headers } = request;
    const onward = forward({ socketPath, method, path, headers }, (answer) => {
      pipeline(answer, response.writeHead(answer.statusCode, answer.headers), () => {});
    });
    pipeline(
      request,
      onward.on('error', () => response.destroy()),
      () => {},
    );
  });
  const ids = new Set<string>();

  async function forget(id: string) {
    await docker
      .getImage(id)
      .remove({ force: true, noprune: true })
      .catch((error) => {
        if (error.statusCode !== 404) throw error;
      });
  }

  return {
    ...proxy,
    /** Pushes a new image as `name` and removes it from the engine. */
    async publish(name: string, { base = undefined as string | undefined, content = Buffer.from(randomUUID()) } = {}) {
      const [path, tag] = name.split(':');
      const repo = `${proxy.host}/${path}`;
      const id = await newImage(docker, base, content);
      ids.add(id);
      await docker.getImage(id).tag({ repo, tag });
      const messages = await drain(await docker.getImage(repo).push({ tag, authconfig: LOGIN }));
      const [digest] = /sha256:\w+/.exec(messages.findLast(({ status }) => status?.includes('digest:')).status);
      await forget(id);
      return { id, reference: `${repo}:${tag}`, pinned: `${repo}@${digest}`, forget: () => forget(id) };
    },
    /** Closes the port. */
    stop: proxy.close,
    async close() {
      proxy.close();
      child.kill();
      await exited;
      rmSync(folder, { recursive: true, force: true });
      for (const id of ids) await forget(id);
    },
  };
}
