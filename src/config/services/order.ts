import type { DatabaseSpec } from '../../base/spec.ts';

/**
 * A one-shot service that waits for a database, such as a migration tool, helps to make its seeded state: it runs before
 * the fixtures, and a reset keeps its work. One that also waits for a user of a database cannot.
 */
export function withInitialisers(specs: DatabaseSpec[]): DatabaseSpec[] {
  const needs = (spec: DatabaseSpec): DatabaseSpec[] => specs.filter(({ name }) => name in (spec.service?.after ?? {}));
  const isEarly = (spec: DatabaseSpec): boolean =>
    spec.service?.oneShot ? needs(spec).every(isEarly) : needs(spec).length === 0;
  const reaches = (spec: DatabaseSpec, database: DatabaseSpec): boolean =>
    needs(spec).some((other) => other === database || reaches(other, database));
  return specs.map((spec) => {
    if (!spec.service || spec.engine === 'generic') return spec;
    const initialisers = specs.filter((other) => isEarly(other) && reaches(other, spec)).map(({ name }) => name);
    return initialisers.length > 0 ? { ...spec, service: { ...spec.service, initialisers } } : spec;
  });
}
