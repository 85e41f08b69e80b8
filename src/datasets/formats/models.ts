// The fixtures of Rails and Django need the application's models, so they are recognised and left to their own loaders.
import { Failure, type Place } from '../../base/errors.ts';
import { looseName } from '../part.ts';
import type { Value } from '../value.ts';

export function needsDjango(file: string): Failure {
  return new Failure('This is a Django fixture, which names models and not tables.', {
    place: { file },
    hint: 'Load it with `python manage.py loaddata` in `migrate-command`.',
  });
}

export const RAILS_HINT =
  'If these are fixtures of Rails, load them with `bin/rails db:fixtures:load` in `migrate-command`.';

/** For a labelled row of a table with these columns. */
export function refuseRailsRow(row: Map<string, Value>, columns: Set<string>, place: Place): void {
  for (const [name, value] of row) {
    const associates = !columns.has(looseName(name)) && columns.has(looseName(`${name}_id`));
    if (!associates && !(typeof value === 'string' && value.includes('$LABEL'))) continue;
    const what = associates ? `"${name}" names an association` : `"${name}" has $LABEL`;
    throw new Failure(`${what}, which needs the models of Rails.`, { place, hint: RAILS_HINT });
  }
}
