import { randomBytes } from 'node:crypto';

/** Safe in a URL, a shell and SQL. It starts with a letter, and has the classes that password policies ask for. */
export function newPassword(): string {
  return `Db${randomBytes(18).toString('base64url')}_7`;
}
