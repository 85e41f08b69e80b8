import type { Witness } from '../witness.ts';

export const witness: Witness = {
  reader: (report) => (line) => {
    const message = /^ERROR .*? - (.*)/.exec(line)?.[1];
    if (message) report({ kind: 'error', message });
  },

  blindSpot: 'This server does not log the statements that it refuses.',
};
