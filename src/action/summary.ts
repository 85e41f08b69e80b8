import * as core from '@actions/core';
import { describeError, messageOf } from '../base/errors.ts';
import { formatDuration } from '../base/format.ts';
import type { Member } from '../rig/record/record.ts';
import type { Finding } from '../rig/report/findings.ts';
import { redact } from '../rig/report/redact.ts';

// The runner drops a summary of more than 1 MiB whole.
const LONGEST_ERROR = 20_000;

/** Line breaks are escaped too: a blank line would end the HTML block, and Markdown would take over. */
function html(text: string): string {
  return text.replace(/[&<>"'\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function row(cell: 'th' | 'td', texts: string[]): string {
  return `<tr>${texts.map((text) => `<${cell}>${html(text)}</${cell}>`).join('')}</tr>`;
}

function timeOf({ timings }: Member, phase: string): string {
  const spent = timings.filter((timing) => timing.phase === phase);
  return spent.length > 0 ? formatDuration(spent.reduce((sum, timing) => sum + timing.milliseconds, 0)) : '';
}

function table(members: Member[]): string {
  const phases = [...new Set(members.flatMap(({ timings }) => timings.map(({ phase }) => phase)))];
  const rows = members.map((member) => {
    const cached = [member.imageCacheHit && 'image', member.stateCacheHit ? 'state' : member.reused]
      .filter(Boolean)
      .join(', ');
    const times = phases.map((phase) => timeOf(member, phase));
    return row('td', [member.spec.name, member.spec.image, cached || 'nothing', ...times]);
  });
  return `<table>${row('th', ['Database', 'Image', 'From the cache', ...phases])}${rows.join('')}</table>`;
}

/** The job summary: a row for each database with the time of each phase, and the failure if there was one. */
function renderSummary(members: Member[], milliseconds: number, failure?: unknown): string {
  const outcome = failure === undefined ? 'ready in' : 'failed after';
  const parts = [`<h3>dbrig: ${outcome} ${formatDuration(milliseconds)}</h3>`];
  if (members.length > 0) parts.push(table(members));
  if (failure !== undefined) {
    // The runner masks a password that is one of the workflow's secrets, but would not know it once it is escaped.
    const hidden = members.filter(({ spec, password }) => spec.password === undefined || html(password) !== password);
    const text = redact(describeError(failure), hidden);
    parts.push(`<pre>${html(text.slice(0, LONGEST_ERROR))}</pre>`);
  }
  return parts.join('\n');
}

function renderFindings(findings: Finding[], commands: string[]): string {
  const rows = findings.map(({ database, kind, text, statement, grave }) => {
    const cells = [
      html(database),
      grave || kind === 'deadlock' ? `<b>${html(kind)}</b>` : html(kind),
      html(text) + (statement ? `<br><code>${html(statement)}</code>` : ''),
    ];
    return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
  });
  return [
    '<h3>dbrig: what the servers saw</h3>',
    rows.length > 0 && `<table>${row('th', ['Database', 'What', 'Details'])}${rows.join('')}</table>`,
    commands.length > 0 && `<p>To open the databases as the job left them:</p><pre>${html(commands.join('\n'))}</pre>`,
  ]
    .filter(Boolean)
    .join('\n');
}

async function write(text: string): Promise<void> {
  try {
    await core.summary.addRaw(text, true).write();
  } catch (error) {
    core.debug(`No job summary was written: ${messageOf(error)}`);
  }
}

export const writeSummary = (members: Member[], failure?: unknown): Promise<void> =>
  write(renderSummary(members, performance.now(), failure));

/** The post step's summary. */
export const writeFindings = (findings: Finding[], commands: string[]): Promise<void> =>
  write(renderFindings(findings, commands));
