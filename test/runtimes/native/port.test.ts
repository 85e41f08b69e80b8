import { randomInt } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { reservePort } from '../../../src/runtimes/native/port.ts';

vi.mock('node:crypto', { spy: true });

test('a port is not picked again while its server has yet to listen, but can be asked for', async () => {
  const first = await reservePort(undefined);
  await first.release();

  vi.mocked(randomInt).mockClear().mockReturnValueOnce(first.port);
  const second = await reservePort(undefined);
  await second.release();
  expect(vi.mocked(randomInt).mock.results[0].value).toBe(first.port);
  expect(second.port).not.toBe(first.port);

  const fixed = await reservePort(first.port);
  await fixed.release();
  expect(fixed.port).toBe(first.port);
});
