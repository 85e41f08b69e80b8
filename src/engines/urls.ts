import type { Login } from '../base/database.ts';

/** Also escapes the marks that `encodeURIComponent` leaves, which some URL parsers and shells trip over. */
export function encodePart(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

export const encodePath = (path: string): string => encodePart(path).replaceAll('%2F', '/');

export function addressOf({ host, port }: Login): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** For an engine whose open login has no account. */
export function accountlessUrlOf(scheme: string, login: Login): string {
  return login.password ? urlOf(scheme, login) : `${scheme}://${addressOf(login)}/${encodePart(login.database)}`;
}

/** `scheme://username:password@host:port/database`. */
export function urlOf(scheme: string, login: Login): string {
  const account = encodePart(login.username) + (login.password && `:${encodePart(login.password)}`);
  return `${scheme}://${account}@${addressOf(login)}/${encodePart(login.database)}`;
}
