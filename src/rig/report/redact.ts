import { encodePart } from '../../engines/urls.ts';
import type { Member } from '../record/record.ts';

/** Removes the members' passwords from text, in the forms that URLs, JSON and SQL give them. */
export function redact(text: string, members: (Pick<Member, 'password'> & Partial<Pick<Member, 'spec'>>)[]): string {
  const passwords = members.flatMap(({ password, spec }) => [password, spec?.adminPassword ?? '']);
  const forms = passwords.flatMap((password) => [
    password,
    encodePart(password),
    encodeURIComponent(password),
    JSON.stringify(password).slice(1, -1),
    password.replaceAll("'", "''"),
    password.replace(/['\\]/g, '$&$&'),
  ]);
  return [...new Set(forms)]
    .filter(Boolean)
    .sort((a, b) => b.length - a.length)
    .reduce((rest, form) => rest.replaceAll(form, '***'), text);
}
