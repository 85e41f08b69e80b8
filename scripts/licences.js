import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .sort()
    .map((file) => readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n').trim());
  const credit = author ? [`By ${author.name ?? author}.`] : [];
  return [`${name} ${version} (${license ?? 'see below'})`, ...(texts.length > 0 ? texts : credit)].join('\n\n');
}

/** The licences of the packages that these source files, named relative to `root`, belong to. */
export function licencesOf(root, files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = new Set([...folders].map((folder) => noticeOf(join(root, folder))));
  return `${['The bundles hold these packages.', ...[...notices].sort()].join(`\n\n${'-'.repeat(80)}\n`)}\n`;
}
