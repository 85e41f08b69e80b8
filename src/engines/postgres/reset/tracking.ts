import { sqlWith } from '../../../base/programs.ts';
import { quoteName, quoteText } from '../../../sql/quoting/postgres.ts';
import { tagOf } from '../../baseline.ts';
import trackRows from './track-rows.sql';

const MOST_ROWS_NOTED = 1000;

/** A column of a large table's primary key, by which a reset finds the rows that were written. */
export interface Locator {
  name: string;
  position: number;
  type: string;
}

export function protect(table: string): string {
  return `
    CREATE TRIGGER dbrig_protect BEFORE UPDATE OR DELETE OR TRUNCATE ON ${table} EXECUTE PROCEDURE dbrig.refuse_write();
    ALTER TABLE ${table} ENABLE ALWAYS TRIGGER dbrig_protect`;
}

/** A statement's triggers fire only on the table that it names, so partitions and parents each get their own. */
export function trackWrites(table: string, locator: Locator | null): string[] {
  const trigger = (name: string, when: string, rows: string, procedure: string): string => `
    CREATE TRIGGER ${name} ${when} ON ${table} ${rows} FOR EACH STATEMENT EXECUTE PROCEDURE ${procedure}();
    ALTER TABLE ${table} ENABLE ALWAYS TRIGGER ${name}`;
  if (!locator)
    return [trigger('dbrig_track', 'BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE', '', 'dbrig.track_write')];
  const { name, position } = locator;
  const procedure = `dbrig.track_rows_${tagOf(`${position} ${name}`)}`;
  const parameters = {
    function: procedure,
    position,
    text: quoteText(name),
    column: quoteName(name),
    limit: MOST_ROWS_NOTED,
  };
  return [
    sqlWith(trackRows, parameters),
    trigger('dbrig_track', 'BEFORE TRUNCATE', '', 'dbrig.track_write'),
    trigger('dbrig_track_insert', 'AFTER INSERT', 'REFERENCING NEW TABLE AS after', procedure),
    trigger('dbrig_track_update', 'AFTER UPDATE', 'REFERENCING OLD TABLE AS before NEW TABLE AS after', procedure),
    trigger('dbrig_track_delete', 'AFTER DELETE', 'REFERENCING OLD TABLE AS before', procedure),
  ];
}
