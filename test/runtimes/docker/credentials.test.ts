import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { credentialsFor } from '../../../src/runtimes/docker/credentials.ts';
import { project } from '../../support/project.ts';
import { quietTask } from '../../support/servers.ts';

const HUB = 'https://index.docker.io/v1/';
const auth = Buffer.from('ann:pä:ss').toString('base64');
const HELPER = `#!/bin/sh
read -r server
case "$1 $server" in
  "get one.example" | "get ${HUB}") echo '{"Username": "helped", "Secret": "s3cret"}' ;;
  "get token.example") echo '{"Username": "<token>", "Secret": "t0ken"}' ;;
  "get broken.example") echo 's3cret'; exit 3 ;;
  *) echo 'credentials not found in native keychain'; exit 1 ;;
esac
`;

afterEach(() => vi.unstubAllEnvs());

async function lookUp(config: object | string, registry: string) {
  const text = typeof config === 'string' ? config : JSON.stringify(config);
  const folder = project({ 'config.json': text, 'docker-credential-mine': HELPER });
  chmodSync(join(folder, 'docker-credential-mine'), 0o755);
  vi.stubEnv('DOCKER_CONFIG', folder);
  vi.stubEnv('PATH', folder + delimiter + process.env.PATH);
  const task = quietTask();
  return { login: await credentialsFor(registry, task), warnings: task.warnings };
}

const ann = { username: 'ann', password: 'pä:ss' };
const helped = { username: 'helped', password: 's3cret' };

test.each([
  ['a stored login', { auths: { 'one.example': { auth } } }, 'one.example', ann],
  ['a login stored under a URL', { auths: { 'https://one.example/v2/': { auth } } }, 'one.example', ann],
  ["Docker Hub's", { auths: { [HUB]: { auth } } }, 'docker.io', { ...ann, serveraddress: HUB }],
  ['a file saved on Windows', `\uFEFF{\r\n"auths": {"one.example": {"auth": "${auth}"}}}\r\n`, 'one.example', ann],
  ['an identity token', { auths: { 'one.example': { identitytoken: 't' } } }, 'one.example', { identitytoken: 't' }],
  ['the store', { credsStore: 'mine', auths: { [HUB]: {} } }, 'docker.io', helped],
  ["a registry's helper", { credsStore: 'other', credHelpers: { 'one.example': 'mine' } }, 'one.example', helped],
  ["a helper's token", { credsStore: 'mine' }, 'token.example', { identitytoken: 't0ken' }],
])('finds %s', async (_, config, registry, login) => {
  expect(await lookUp(config, registry)).toMatchObject({ login, warnings: [] });
});

test.each([
  ["another registry's login", { auths: { 'one.example': { auth } } }, 'one.example:5000'],
  ['a store that has none', { credsStore: 'mine' }, 'two.example'],
  ['an empty file', '', 'one.example'],
])('sends no login for %s', async (_, config, registry) => {
  expect(await lookUp(config, registry)).toEqual({ login: undefined, warnings: [] });
});

test.each([
  [{ credsStore: 'absent' }, 'The credential helper docker-credential-absent is not installed.'],
  [{ credsStore: 'mine' }, 'The credential helper docker-credential-mine gave no login for broken.example.'],
  ['{"auths": s3cret', 'Cannot be read (not JSON), so pulling without a login.'],
])('warns about %j and quotes no secret', async (config, warning) => {
  const { login, warnings } = await lookUp(config, 'broken.example');
  expect(login).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining(warning)]);
  expect(warnings.join()).not.toContain('s3cret');
});
