import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { displayPath, Failure } from '../../base/errors.ts';
import type { Entry, Layout } from '../layout.ts';
import { readSettingsFile } from '../part.ts';
import { planScripts } from './plain.ts';

const PLAN = 'sqitch.plan';

function planOf({ path }: Entry): string | undefined {
  const top = /^(.*)[/\\]deploy[/\\]/.exec(path)?.[1];
  return top !== undefined && existsSync(join(top, PLAN)) ? join(top, PLAN) : undefined;
}

/** For each change in order, the names that its script may have. One that was reworked later has that of a tag between. */
export function changesIn(text: string): { names: string[]; line: number }[] {
  const items = text.split('\n').flatMap((content, index) => {
    const name = /^\s*\+?\s*([^\s%#[][^\s[]*)/.exec(content)?.[1];
    return name ? [{ name, line: index + 1 }] : [];
  });
  return items.flatMap(({ name, line }, at) => {
    if (name.startsWith('@')) return [];
    const rework = items.findIndex((other, index) => index > at && other.name === name);
    const tags = items.slice(at, Math.max(rework, at)).filter((item) => item.name.startsWith('@'));
    return [{ names: rework === -1 ? [name] : tags.reverse().map((tag) => name + tag.name), line }];
  });
}

export const sqitch: Layout = {
  recognises: (entry) => planOf(entry) && `${PLAN} is beside its folder`,
  accepts: ({ path }) => /[/\\](?:verify|revert)[/\\]/.test(path),
  runs: (entry) => planOf(entry) !== undefined,

  async plan(entries, planning) {
    const byPath = new Map(entries.map((entry) => [entry.path, entry]));
    const plans = [...new Set(entries.flatMap((entry) => planOf(entry) ?? []))];
    const scripts: Entry[] = [];
    for (const file of plans) {
      for (const { names, line } of changesIn(await readSettingsFile(file, planning))) {
        const paths = names.map((name) => join(dirname(file), 'deploy', `${name}.sql`));
        const path = paths.find(existsSync);
        if (!path)
          throw new Failure(`${displayPath(paths[0] ?? 'The script of this change')} does not exist.`, {
            place: { file, line },
          });
        const entry = byPath.get(path);
        if (entry) scripts.push(entry);
      }
    }
    const plan = planScripts(scripts, planning);
    return {
      ...plan,
      files: [...plans, ...plan.files],
      apply(login, task, resumption) {
        task.reporter.info("Sqitch's registry is not written, and its verify scripts are not run.");
        return plan.apply(login, task, resumption);
      },
    };
  },
};
