import type { Login } from '../../base/database.ts';
import { fillTemplate } from '../../base/templates.ts';

/** Fills in what is known before a container starts: `{database}`, `{username}` and `{password}`. */
export function withAccount({ database, username, password }: Omit<Login, 'host' | 'port'>): (text: string) => string {
  return (text) => fillTemplate(text, { database, username, password });
}
