import { Failure } from '../../base/errors.ts';
import type { Administration } from '../capabilities.ts';
import { isRefusal, withConnection } from './connect.ts';

export const administration: Administration = {
  async probe(login, signal) {
    try {
      await withConnection(login, signal, (send) => send(['PING']));
    } catch (cause) {
      if (!isRefusal(cause) || cause.message.startsWith('LOADING')) throw cause;
      throw new Failure(`The server refused the connection: ${cause.message}`, {
        hint: 'Check that the image, `command` and `env` set no password of their own, and that the database exists.',
        cause,
      });
    }
  },
  firstLogin: (database) => database.admin,
};
