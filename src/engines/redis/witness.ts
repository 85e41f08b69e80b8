import type { Incident, Witness } from '../witness.ts';
import { withConnection } from './connect.ts';

/** dbrig's own probes cause these while the server starts. */
const AT_START = /^(LOADING|WRONGPASS)$/;

export const witness: Witness = {
  ask: ({ admin }, { signal }) =>
    withConnection(admin, signal, async (send) => {
      const [info, clients] = [String(await send(['INFO', 'everything'])), String(await send(['CLIENT', 'LIST']))];
      const rejected = Number(/^rejected_connections:(\d+)/m.exec(info)?.[1]);
      const incidents: Incident[] = [...info.matchAll(/^errorstat_(\w+):count=(\d+)/gm)]
        .filter(([, name = '']) => !AT_START.test(name))
        .map(([, name, count]) => ({ kind: 'error', message: `${name} replies`, count: Number(count) }));
      if (rejected)
        incidents.push({ kind: 'no connections left', message: 'max number of clients reached', count: rejected });
      const sessions = [...clients.matchAll(/^id=(\d+) .* idle=(\d+) flags=\w*([xb])\w* .* cmd=(\S+)/gm)].map(
        ([, id = '', idle, flag, statement]) => ({
          id,
          doing: flag === 'x' ? 'is in MULTI' : 'is blocked',
          seconds: Number(idle),
          statement,
        }),
      );
      return { incidents, sessions };
    }),
};
