import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { findEndpoint } from '../../../src/runtimes/docker/endpoint.ts';
import { project } from '../../support/project.ts';

const idOf = (name) => createHash('sha256').update(name).digest('hex');
const context = (name, Host) => ({
  [`contexts/meta/${idOf(name)}/meta.json`]: JSON.stringify({ Endpoints: { docker: { Host } } }),
});
const DOCKER_CONFIG = project({
  'config.json': '{"currentContext": "desk"}',
  'ca.pem': 'usual',
  ...context('desk', 'unix:///desk.sock'),
  ...context('far', 'tcp://far.invalid:2376'),
  [`contexts/tls/${idOf('far')}/docker/ca.pem`]: 'far',
});

test.each([
  [{}, { socketPath: '/desk.sock' }],
  [{ DOCKER_HOST: 'unix:///a b.sock', DOCKER_CONTEXT: 'far' }, { socketPath: '/a b.sock' }],
  [{ DOCKER_HOST: 'npipe:////./pipe/x' }, { socketPath: '//./pipe/x' }],
  [{ DOCKER_HOST: 'tcp://a.invalid' }, { host: 'a.invalid', port: 2375, protocol: 'http' }],
  [
    { DOCKER_HOST: 'a.invalid:9', DOCKER_TLS_VERIFY: '1' },
    { port: '9', protocol: 'https', ca: Buffer.from('usual') },
  ],
  [{ DOCKER_CONTEXT: 'far' }, { host: 'far.invalid', protocol: 'https', ca: Buffer.from('far') }],
  [{ DOCKER_CONTEXT: 'default' }, { socketPath: expect.stringMatching(/docker/) }],
])('%j', (env, options) => {
  expect(findEndpoint({ DOCKER_CONFIG, ...env }).options).toMatchObject(options);
});

test.each([
  [{ DOCKER_HOST: 'ssh://a.invalid' }, 'cannot use a Docker engine at ssh://a.invalid'],
  [{ DOCKER_CONTEXT: 'gone' }, 'The Docker context "gone" does not exist.'],
])('refuses %j', (env, message) => {
  expect(() => findEndpoint({ DOCKER_CONFIG, ...env })).toThrow(message);
});
