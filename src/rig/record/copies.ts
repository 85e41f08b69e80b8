import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { copyNames } from '../../base/spec.ts';
import { type Member, memberFile, type Rig } from './record.ts';

/** Workers clone at the same time, so each appends a line instead of rewriting the record. */
export function noteCopy(rig: Pick<Rig, 'directory'>, member: Member, name: string): void {
  appendFileSync(memberFile(rig.directory, member, 'copies'), `${JSON.stringify(name)}\n`);
}

/** The copies that dbrig made in a member's server, at its start or later. */
export function copiesOf(rig: Rig, member: Member): string[] {
  const file = memberFile(rig.directory, member, 'copies');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : [];
  return [...new Set([...copyNames(member.spec), ...lines.map((line) => JSON.parse(line))])];
}
