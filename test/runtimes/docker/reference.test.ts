import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseReference } from '../../../src/runtimes/docker/reference.ts';

test.each([
  ['postgres', 'docker.io', 'postgres', 'latest'],
  ['postgis/postgis:17-3.5', 'docker.io', 'postgis/postgis', '17-3.5'],
  ['index.docker.io/library/redis:7', 'docker.io', 'index.docker.io/library/redis', '7'],
  ['localhost/db', 'localhost', 'localhost/db', 'latest'],
  ['registry:5000/team/db', 'registry:5000', 'registry:5000/team/db', 'latest'],
  ['[::1]:5000/db:1', '[::1]:5000', '[::1]:5000/db', '1'],
])('%s', (text, registry, repository, tag) => {
  expect(parseReference(text)).toEqual({ text, registry, repository, tag, digest: undefined });
});

test('a reference comes apart into what it was made of', () => {
  const parts = fc.record({
    host: fc.option(fc.stringMatching(/^[a-z]{1,8}(\.example|:[1-9]\d{1,3})$/), { nil: undefined }),
    path: fc.stringMatching(/^[a-z]{1,6}(\/[a-z][a-z0-9._-]{0,5}){0,2}$/),
    tag: fc.option(fc.stringMatching(/^\w[\w.-]{0,9}$/), { nil: undefined }),
    digest: fc.option(fc.stringMatching(/^sha256:[0-9a-f]{64}$/), { nil: undefined }),
  });
  const property = fc.property(parts, ({ host, path, tag, digest }) => {
    const repository = host ? `${host}/${path}` : path;
    const text = repository + (tag ? `:${tag}` : '') + (digest ? `@${digest}` : '');
    expect(parseReference(text)).toEqual({
      text,
      registry: host ?? 'docker.io',
      repository,
      tag: tag ?? 'latest',
      digest,
    });
  });
  fc.assert(property, { seed: 1 });
});
