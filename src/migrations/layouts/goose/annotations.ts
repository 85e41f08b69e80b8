import { Failure, type Place } from '../../../base/errors.ts';
import { didYouMean } from '../../../base/suggest.ts';
import type { Section } from '../../part.ts';

export const ANNOTATION = /^[ \t]*--+[ \t]*\+goose\b(.*)/m;
const KNOWN = ['Up', 'Down', 'StatementBegin', 'StatementEnd', 'NO TRANSACTION', 'ENVSUB ON', 'ENVSUB OFF'] as const;
const NO_SQL = /^\s*(?:--|$)/;

export interface GooseSection extends Section {
  /** Whether it lies between StatementBegin and StatementEnd. */
  isBlock: boolean;
}

export interface GooseFile {
  /** The text of the Up part. */
  sections: GooseSection[];
  transaction: boolean;
}

function annotationOf(content: string, place: Place): (typeof KNOWN)[number] | undefined {
  const word = content.includes('+goose') ? ANNOTATION.exec(content)?.[1]?.trim() : undefined;
  if (word === undefined) return undefined;
  const known = KNOWN.find((candidate) => candidate.toLowerCase() === word.toLowerCase());
  if (!known) throw new Failure(`"${word}" is not a goose annotation.${didYouMean(word, KNOWN)}`, { place });
  return known;
}

export function parseGoose(file: string, text: string, substitute: (line: string, place: Place) => string): GooseFile {
  const result: GooseFile = { sections: [], transaction: true };
  let direction: 'Up' | 'Down' | undefined;
  let block: Place | undefined;
  let substitutes = false;
  for (const [index, content] of text.split('\n').entries()) {
    const place = { file, line: index + 1 };
    const annotation = annotationOf(content, place);
    const expect = (holds: boolean, fault: string): void => {
      if (!holds) throw new Failure(`This ${annotation ? `\`-- +goose ${annotation}\`` : 'SQL'} ${fault}.`, { place });
    };
    if (annotation === undefined || annotation.includes(' ')) {
      if (annotation === 'NO TRANSACTION') result.transaction = false;
      else if (annotation) substitutes = annotation === 'ENVSUB ON';
      const isSql = !NO_SQL.test(content);
      expect(direction !== undefined || !isSql, 'comes before `-- +goose Up`');
      const section = direction === 'Up' ? result.sections.at(-1) : undefined;
      if (section) section.text += `${annotation ? '' : substitutes && isSql ? substitute(content, place) : content}\n`;
      continue;
    }
    if (annotation === 'StatementEnd') expect(block !== undefined, 'follows no StatementBegin');
    else if (block) break;
    expect(direction !== undefined || annotation === 'Up', 'comes before `-- +goose Up`');
    if (annotation === 'Up' || annotation === 'Down') {
      expect(direction !== annotation && direction !== 'Down', 'is the second in its file');
      direction = annotation;
    }
    block = annotation === 'StatementBegin' ? place : undefined;
    if (direction === 'Up') result.sections.push({ text: '', line: index + 2, isBlock: block !== undefined });
  }
  if (block) throw new Failure('This `-- +goose StatementBegin` has no StatementEnd.', { place: block });
  if (!direction) throw new Failure('goose needs a `-- +goose Up` line in every migration.', { place: { file } });
  return result;
}
