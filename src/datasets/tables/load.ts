import type { Place } from '../../base/errors.ts';
import { displayPath, Failure } from '../../base/errors.ts';
import { count, formatDuration } from '../../base/format.ts';
import type { Task } from '../../base/task.ts';
import { runScriptFile } from '../../sql/script-file.ts';
import { readFirstBytes } from '../../text/bytes.ts';
import { formatOf, HEAD_BYTES } from '../../text/formats.ts';
import type { LoadOptions, Totals } from '../data-sets.ts';
import { isDataSet } from '../files.ts';
import { type BoundPart, bindParts, readParts } from './bind.ts';
import { writeByKey } from './by-key.ts';
import { type Catalogue, type ForeignKey, labelOf, parentsFirst, type Table, tableNames } from './catalogue.ts';
import { fillTable } from './fill.ts';
import { hasKey, OrphanCheck } from './orphans.ts';
import { Refusal, type TableSession } from './session.ts';

export interface TableLoadOptions extends LoadOptions {
  /** Runs an SQL file outside the load's transaction, which is committed before it. */
  runApart?(file: string): Promise<void>;
  /** Is told of each file with a value that counts from now. */
  onClock?(place: Place): void;
}

const among = (tables: Table[], { family }: Table): boolean => tables.some((table) => table.family === family);

/** Each SQL file by itself, and the data sets between two of them together. */
function stagesOf(files: string[]): (string | string[])[] {
  const stages: (string | string[])[] = [];
  for (const file of files) {
    const last = stages.at(-1);
    if (!isDataSet(file)) stages.push(file);
    else if (Array.isArray(last)) last.push(file);
    else stages.push([file]);
  }
  return stages;
}

class Load {
  readonly #session: TableSession;
  readonly #options: TableLoadOptions;
  readonly #task: Task;
  readonly #orphans: OrphanCheck;
  readonly #loaded: BoundPart[] = [];
  readonly #emptied = new Set<string>();
  /** Tables written to that no rollback restores. */
  readonly #lasting = new Set<string>();
  #known: Catalogue | undefined;
  #rows = 0;
  readonly #now = new Date();

  constructor(session: TableSession, options: TableLoadOptions, task: Task) {
    this.#session = session;
    this.#options = options;
    this.#task = task;
    this.#orphans = new OrphanCheck(session);
  }

  async run(files: string[]): Promise<Totals> {
    try {
      return await this.#transact(files);
    } catch (error) {
      if (this.#lasting.size === 0 || this.#options.runApart) throw error;
      const tables = [...this.#lasting].join(', ');
      this.#task.reporter.warn(`What this load did to ${tables} cannot be rolled back. \`dbrig reset\` undoes it.`);
      throw error;
    }
  }

  #noteWrite(table: Table): void {
    if (!table.rollsBack) this.#lasting.add(labelOf(table));
  }

  async #transact(files: string[]): Promise<Totals> {
    const stages = stagesOf(files);
    await this.#session.query('BEGIN');
    if (this.#options.mode === 'clean-insert' && stages.length > 1) await this.#emptyAhead(files);
    for (const stage of stages) await (Array.isArray(stage) ? this.#loadDataSets(stage) : this.#runScript(stage));
    for (const key of (await this.#catalogue()).foreignKeys) await this.#orphans.check(key, this.#loaded);
    await this.#session.query('COMMIT');
    return { tables: new Set(this.#loaded.map(({ table }) => table.sql)).size, rows: this.#rows };
  }

  async #catalogue(): Promise<Catalogue> {
    this.#known ??= await this.#session.catalogue();
    return this.#known;
  }

  /** Emptying a table only when its data set's turn comes would lose what SQL files had put there. */
  async #emptyAhead(files: string[]): Promise<void> {
    const names = tableNames(await this.#catalogue());
    const quiet = { ...this.#task, reporter: { ...this.#task.reporter, warn() {} } };
    const dataSets = files.filter(isDataSet);
    const found = (await readParts(dataSets, names, this.#options.reading, quiet)).map(({ table }) =>
      names.find(table),
    );
    await this.#empty([...new Set(found.filter((tables) => tables.length === 1).flat())]);
  }

  async #empty(tables: Table[]): Promise<void> {
    const { foreignKeys } = await this.#catalogue();
    const incoming = foreignKeys.filter(({ parent }) => among(tables, parent));
    for (const key of incoming) await this.#orphans.watch(key, tables.includes(key.child));
    await this.#deleteRows(parentsFirst(tables, foreignKeys).reverse());
    for (const key of incoming) if (tables.includes(key.parent)) await this.#followRule(key);
    // A trigger on one table may have logged its deletions in another.
    const refilled = await this.#withRows(tables);
    if (refilled.length === 0) return;
    await this.#deleteRows(refilled);
    const [kept] = await this.#withRows(tables);
    if (!kept) return;
    throw new Failure(`The old rows of ${labelOf(kept)} cannot be removed: a trigger or rule keeps them.`, {
      hint: 'Use --mode upsert, or `dbrig reset` and then --mode insert.',
    });
  }

  async #deleteRows(tables: Table[]): Promise<void> {
    await this.#session.withoutForeignKeys(tables, async () => {
      for (const table of tables) {
        await this.#write(table, `DELETE FROM ${table.from}`);
        this.#emptied.add(table.sql);
      }
    });
  }

  async #withRows(tables: Table[]): Promise<Table[]> {
    if (tables.length === 0) return [];
    const probes = tables.map(({ from }, at) => `(SELECT ${at} FROM ${from} LIMIT 1)`);
    return (await this.#session.query(probes.join(' UNION ALL '))).flatMap(([at]) => tables[Number(at)] ?? []);
  }

  /** Does what ON DELETE would have, had the key been on. */
  async #followRule(key: ForeignKey): Promise<void> {
    const { child, columns, onDelete } = key;
    if (onDelete === 'other' || this.#emptied.has(child.sql)) return;
    const nulls = columns.map(({ sql }) => `${sql} = NULL`).join(', ');
    const action = onDelete === 'cascade' ? `DELETE FROM ${child.from}` : `UPDATE ${child.from} SET ${nulls}`;
    await this.#write(child, `${action} WHERE ${hasKey(key)}`);
  }

  async #write(table: Table, sql: string): Promise<void> {
    this.#noteWrite(table);
    try {
      await this.#session.query(sql);
    } catch (cause) {
      if (!(cause instanceof Refusal)) throw cause;
      throw new Failure(`The old rows of ${labelOf(table)} cannot be removed: ${cause.message}`, {
        hint: 'To empty a table that refers to it too, name that one in the data set with no rows.',
        cause,
      });
    }
  }

  async #writeRows(tables: Table[], byTable: Map<Table, BoundPart[]>): Promise<number> {
    const { mode } = this.#options;
    let rows = 0;
    if (mode === 'delete-all') return rows;
    if (mode === 'update' || mode === 'delete') {
      for (const table of mode === 'delete' ? tables.toReversed() : tables) {
        this.#noteWrite(table);
        for (const source of byTable.get(table) ?? []) rows += await writeByKey(this.#session, source, mode);
      }
      return rows;
    }
    for (const key of (await this.#catalogue()).foreignKeys) {
      if (among(tables, key.child) || (mode === 'upsert' && among(tables, key.parent))) await this.#orphans.watch(key);
    }
    await this.#session.withoutForeignKeys(tables, async () => {
      for (const table of tables) {
        this.#noteWrite(table);
        rows += await fillTable(this.#session, table, byTable.get(table) ?? [], mode === 'upsert', this.#task);
      }
    });
    return rows;
  }

  async #loadDataSets(files: string[]): Promise<void> {
    const start = performance.now();
    const { mode, reading } = this.#options;
    const catalogue = await this.#catalogue();
    const names = tableNames(catalogue);
    const parts = await readParts(files, names, reading, this.#task);
    const byTable = bindParts(parts, names, {
      reading,
      reporter: this.#task.reporter,
      now: this.#now,
      onClock: this.#options.onClock,
      wanted: (column) => !column.isGenerated,
    });
    const tables = parentsFirst([...byTable.keys()], catalogue.foreignKeys);
    if (mode === 'clean-insert' || mode === 'delete-all')
      await this.#empty(tables.filter(({ sql }) => !this.#emptied.has(sql)));
    const rows = await this.#writeRows(tables, byTable);
    this.#rows += rows;
    if (mode !== 'delete-all') this.#loaded.push(...[...byTable.values()].flat());
    if (!this.#options.runApart) return;
    const from = files.length === 1 ? displayPath(files[0] ?? '') : count(files.length, 'file');
    const time = formatDuration(performance.now() - start);
    this.#task.reporter.info(
      `Loaded ${count(rows, 'row')} of ${count(tables.length, 'table')} from ${from} in ${time}`,
    );
  }

  async #runScript(file: string): Promise<void> {
    const { runApart, reading } = this.#options;
    this.#known = undefined;
    if (runApart) {
      await this.#session.query('COMMIT');
      await runApart(file);
      await this.#session.query('BEGIN');
      return;
    }
    const format = formatOf(file, await readFirstBytes(file, HEAD_BYTES));
    if (format)
      throw new Failure(`This is ${format}, which \`dbrig load\` does not take.`, {
        place: { file },
        hint: 'Name it in `fixtures`.',
      });
    await this.#session.lend(async (script) => {
      await runScriptFile(script, file, reading, this.#task);
      if (script.inTransaction()) return;
      this.#task.reporter.warn('A statement here commits, so a later error cannot undo the load up to it.', { file });
    });
    this.#task.reporter.info(`Ran ${displayPath(file)}`);
  }
}

/** Loads data sets and SQL files in one transaction. */
export function loadFiles(
  session: TableSession,
  files: string[],
  options: TableLoadOptions,
  task: Task,
): Promise<Totals> {
  return new Load(session, options, task).run(files);
}
