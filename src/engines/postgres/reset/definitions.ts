import { sqlWith } from '../../../base/programs.ts';
import definitions from './definitions.sql';

interface Catalog {
  name: string;
  /** Which of its rows belong to the user's lasting schema. */
  where: string;
  /** The catalog and column of the object that a row describes, if not the row itself. */
  about?: [string, string];
  /** Columns that change without DDL, or that keep a trace of DDL that was undone. */
  ignore?: string;
  /** The first version that has it. */
  since?: number;
}

const ADDED = 'c.oid >= 16384';
const inSchema = (column: string): string => `${column} IN (SELECT oid FROM schemas)`;
const onRelation = (column: string): string => `${column} IN (SELECT oid FROM relations)`;
const partOfRelation = (name: string, column: string): Catalog => ({
  name,
  where: onRelation(column),
  about: ['pg_class', column],
});

const CATALOGS: Catalog[] = [
  { name: 'pg_namespace', where: inSchema('c.oid') },
  {
    name: 'pg_class',
    where: onRelation('c.oid'),
    ignore: `relfilenode, relpages, reltuples, relallvisible, relallfrozen, relfrozenxid, relminmxid, reltoastrelid,
      relnatts, relhasindex, relhasrules, relhastriggers, relhassubclass, relispopulated, relacl`,
  },
  {
    name: 'pg_attribute',
    where: `${onRelation('attrelid')} AND attnum > 0 AND NOT attisdropped`,
    about: ['pg_class', 'attrelid'],
    ignore: 'atthasmissing, attmissingval',
  },
  { name: 'pg_attrdef', where: onRelation('adrelid') },
  { name: 'pg_constraint', where: inSchema('connamespace') },
  { ...partOfRelation('pg_index', 'indexrelid'), ignore: 'indcheckxmin' },
  partOfRelation('pg_inherits', 'inhrelid'),
  partOfRelation('pg_sequence', 'seqrelid'),
  partOfRelation('pg_foreign_table', 'ftrelid'),
  { name: 'pg_trigger', where: onRelation('tgrelid') },
  { name: 'pg_rewrite', where: onRelation('ev_class') },
  { name: 'pg_policy', where: onRelation('polrelid') },
  { name: 'pg_proc', where: inSchema('pronamespace') },
  { name: 'pg_type', where: inSchema('typnamespace') },
  { name: 'pg_enum', where: 'enumtypid IN (SELECT oid FROM types)', about: ['pg_type', 'enumtypid'] },
  { name: 'pg_operator', where: inSchema('oprnamespace') },
  { name: 'pg_opclass', where: inSchema('opcnamespace') },
  { name: 'pg_collation', where: inSchema('collnamespace') },
  { name: 'pg_statistic_ext', where: inSchema('stxnamespace'), ignore: 'stxndistinct, stxdependencies' },
  { name: 'pg_ts_config', where: inSchema('cfgnamespace') },
  { name: 'pg_ts_config_map', where: 'mapcfg >= 16384', about: ['pg_ts_config', 'mapcfg'] },
  { name: 'pg_ts_dict', where: inSchema('dictnamespace') },
  { name: 'pg_event_trigger', where: "evtname !~ '^dbrig_'" },
  { name: 'pg_aggregate', where: 'aggfnoid::oid >= 16384', about: ['pg_proc', 'aggfnoid::oid'] },
  { name: 'pg_range', where: 'rngtypid IN (SELECT oid FROM types)', about: ['pg_type', 'rngtypid'] },
  partOfRelation('pg_partitioned_table', 'partrelid'),
  { name: 'pg_publication_namespace', where: ADDED, since: 150000 },
  ...[
    ...[
      'pg_cast',
      'pg_default_acl',
      'pg_extension',
      'pg_publication',
      'pg_publication_rel',
      'pg_language',
      'pg_transform',
    ],
    ...['pg_foreign_server', 'pg_foreign_data_wrapper', 'pg_user_mapping', 'pg_conversion', 'pg_ts_parser'],
    ...['pg_ts_template', 'pg_am', 'pg_opfamily', 'pg_amop', 'pg_amproc'],
  ].map((name) => ({ name, where: ADDED })),
];

function digests({ name, where, about = [name, 'oid'], ignore = '' }: Catalog): string {
  return `
    SELECT '${about[0]}'::regclass::oid, c.${about[1]}, md5((to_jsonb(c) - '{${ignore}}'::text[])::text)
    FROM ${name} c WHERE ${where}`;
}

/** Records a digest of each object in the schema. It is slow next to a reset, which takes it again only after DDL. */
export function recordDefinitions(version: number): string {
  const catalogs = CATALOGS.filter(({ since = 0 }) => version >= since);
  return sqlWith(definitions, { catalogs: catalogs.map(digests).join(' UNION ALL ') });
}
