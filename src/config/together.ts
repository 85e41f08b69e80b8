import { type Place, UsageError } from '../base/errors.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import { didYouMean } from '../base/suggest.ts';
import { ENGINES, engineNamed } from '../engines/index.ts';

const NAME = /^[A-Za-z][\w-]{0,39}$/;
// With these names, `<name>-url` or `<NAME>_URL` would be something that already has a meaning.
export const RESERVED = /^((.*[_-])?(jdbc|r2dbc)|github|runner|actions|dbrig)$/i;

function claimsOf(spec: DatabaseSpec): string[] {
  return [
    `the variable ${spec.name.toUpperCase().replaceAll('-', '_')}_URL`,
    ...(spec.port ? [`port ${spec.port}`] : []),
    ...(spec.bindings ?? []).flatMap(({ published = '', protocol, address }) =>
      /^\d+$/.test(published) && !protocol && !address ? [`port ${published}`] : [],
    ),
    ...Object.keys(spec.export).map((variable) => `the export ${variable}`),
  ];
}

/** Checks that the databases' names, ports and variables do not collide. */
export function checkTogether(specs: DatabaseSpec[], places: Place[]): void {
  const owners = new Map(specs.slice(0, 1).map(({ name }) => ['the variable DATABASE_URL', name]));
  for (const [index, spec] of specs.entries()) {
    const place = places[index];
    if (!NAME.test(spec.name) || RESERVED.test(spec.name)) {
      const hint = 'It becomes part of variables and outputs: use up to 40 ASCII letters, digits, "_" and "-".';
      throw new UsageError(`"${spec.name}" cannot be the name of a database.`, { place, hint });
    }
    for (const claim of claimsOf(spec)) {
      const owner = owners.get(claim) ?? spec.name;
      if (owner !== spec.name) throw new UsageError(`"${owner}" and "${spec.name}" both need ${claim}.`, { place });
      owners.set(claim, owner);
    }
  }
}

export function checkPresets(presets: string[], specs: DatabaseSpec[], place: Place | undefined): void {
  const known = [...new Set(ENGINES.flatMap((engine) => Object.keys(engine.presets)))].sort();
  for (const preset of presets) {
    if (!known.includes(preset)) {
      const hint = `The presets are ${known.join(', ')}.`;
      throw new UsageError(`Unknown preset "${preset}".${didYouMean(preset, known)}`, { place, hint });
    }
    if (!specs.some((spec) => preset in engineNamed(spec.engine).presets)) {
      throw new UsageError(`The preset "${preset}" applies to none of these databases.`, { place });
    }
  }
}
