import { defineConfig } from 'vitest/config';
import sequencer from './test/support/sequencer.ts';

const programsAsText = {
  name: 'programs-as-text',
  transform: (text, file) => (/\.(sql|sh)$/.test(file) ? `export default ${JSON.stringify(text)};` : undefined),
};

export default defineConfig({
  plugins: [programsAsText],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    sequence: { sequencer },
    reporters: ['default', './test/support/tally.ts'],
    // Tests wait for real servers, on machines of any speed. No test depends on time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: Number(process.env.DBRIG_TEST_WORKERS) || 3,
    expect: { requireAssertions: true, poll: { timeout: 120_000 } },
  },
});
