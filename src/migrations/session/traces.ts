import { Failure } from '../../base/errors.ts';
import type { Dialect, DialectName } from '../../sql/dialect.ts';
import { splitScript } from '../../sql/split.ts';
import type { Entry } from '../layout.ts';
import type { Part } from '../part.ts';
import { holds } from '../search.ts';

/** The scripts that run for one migration. */
export interface Unit {
  entries: Entry[];
  parts(): Promise<Part[]>;
}

export interface Lifetimes {
  /** Whether one transaction spans the files. */
  sharesTransaction?: boolean | undefined;
  /** Whether the tool clears user variables between files. */
  clearsVariables?: boolean | undefined;
}

/** What the text of the migrations shows of the state that they leave in their session. */
export interface Traces {
  /** For each migration, its plain settings, which do the same when they run again. */
  settings: string[][];
  /** The most migrations after which no other state is to be expected. */
  deepest: number;
  /** The variables that they name, which a server does not list. */
  variables: Set<string>;
}

interface Grammar {
  /** Matches a statement whose strings have been emptied. */
  setting: RegExp;
  variable: RegExp;
  /** State that cannot be made again. */
  lasting: RegExp;
  /** A user variable is given a value. */
  assigns?: RegExp;
}

const GRAMMARS: Record<DialectName, Grammar> = {
  postgres: {
    setting:
      /^(?:SET\s+(?!LOCAL\b|CONSTRAINTS\b|TRANSACTION\b)|RESET\b|SELECT\s+(?:pg_catalog\.)?set_config\s*\(\s*''\s*,\s*''\s*,\s*false\s*\)$)/i,
    variable: /(?<=\bset_config\s*\(\s*'+|\bSET\s+(?:SESSION\s+|LOCAL\s+)?)"?\w+"?\."?[\w.]+/gi,
    lasting:
      /\bset_config\s*\((?!\s*'+[\w.]+'+\s*,)|\b(?:setseed|dblink_connect|pg_(?:try_)?advisory_lock)\s*\(|^LOAD\b|\bpg_temp\.|\bWITH\s+HOLD\b/i,
  },
  mysql: {
    setting:
      /^(?:\/\*M?!\d*\s*)?(?:USE\b|SET\b(?!\s+(?:PASSWORD|TRANSACTION|STATEMENT|DEFAULT)\b)(?!.*(?:\(|\bNEXT\s+VALUE\b|(?<!@@)\b(?:GLOBAL|PERSIST\w*)\b|@@(?:GLOBAL|PERSIST\w*)\.\w+\s*:?=)))/is,
    variable: /(?<![\w@'"`])@(?:[\w$.]+|`[^`]+`)/g,
    lasting: /^HANDLER\b|^SET\s+STATEMENT\b.*\btimestamp\b|\btimestamp\s*=\s*UNIX_TIMESTAMP|\bSET\s+@['"]/is,
    assigns: /(?:\bINTO|\bSET|[,(])\s*@(?:[\w$.]+|`[^`]+`)\s*(?::?=|[,)]|$|FROM\b)|@[\w$.`]+\s*:=|\bINTO\s*@/i,
  },
};

/** Most files show none of this, and need not be split into statements. */
const MAY_LEAVE_STATE =
  /(?:^|;|\*\/|\/\*M?!\d*|breakpoint)\s*(?:SET|RESET|USE|LOAD|HANDLER)\b|\bSET\s+(?:\w+\s+)?"?\w+"?\.|\b(?:TEMP|TEMPORARY|PREPARE|HOLD|DEFERRED|set_config|setseed|dblink_connect|pg_temp)\b|advisory_lock|(?<!\w)@|\$\{/im;
const STRING = /'(?:[^'\\]|\\.)*'/gs;
const OUTLIVES_FILE =
  /\bSET\s+(?:LOCAL|CONSTRAINTS|TRANSACTION)\b|\bINITIALLY\s+DEFERRED\b|\bON\s+COMMIT\b|\bset_config\s*\([^;]*\btrue\b/i;
const NAME = '[\\w$."`]+';
const MAKES = `\\b(?:(?:CREATE\\s+(?:\\w+\\s+){0,3}?|INTO\\s+)TEMP(?:ORARY)?\\s+(?:(?:TABLE|VIEW|SEQUENCE)\\s+)?(?:IF\\s+NOT\\s+EXISTS\\s+)?|PREPARE\\s+(?=${NAME}\\s*(?:\\(|AS\\b|FROM\\b)))(${NAME})`;
const DROPS = `\\b(?:DROP\\s+(?:TEMPORARY\\s+)?(?:TABLE|VIEW|SEQUENCE|PREPARE)\\s+(?:IF\\s+EXISTS\\s+)?|DEALLOCATE\\s+(?:PREPARE\\s+)?)(${NAME}(?:\\s*,\\s*${NAME})*)`;
const MAKES_OR_DROPS = new RegExp(`${MAKES}|${DROPS}`, 'gi');
const bare = (name: string): string => name.replace(/["`\s]/g, '').toLowerCase();

/** Keeps the names of the temporary tables and prepared statements that exist. */
function followObjects(text: string, objects: Set<string>): void {
  for (const [, made, dropped] of text.matchAll(MAKES_OR_DROPS)) {
    if (made && !/\bON\s+COMMIT\s+DROP\b/i.test(text)) objects.add(bare(made));
    for (const name of dropped?.split(',') ?? []) objects.delete(bare(name));
  }
}

async function* statementsOf({ entries, parts }: Unit, dialect: Dialect, mayDrop: boolean): AsyncIterable<string> {
  let relevant = mayDrop;
  for (const entry of entries) relevant ||= await holds(entry, MAY_LEAVE_STATE);
  for (const part of relevant ? await parts() : []) {
    for await (const { text } of part.statements ?? splitScript(dialect, await part.open())) yield text;
  }
}

export async function traceUnits(units: Unit[], dialect: Dialect, lifetimes: Lifetimes): Promise<Traces> {
  const { setting, variable, lasting, assigns } = GRAMMARS[dialect.name];
  const traces: Traces = { settings: [], deepest: 0, variables: new Set() };
  const objects = new Set<string>();
  try {
    for (const unit of units) {
      const settings: string[] = [];
      for await (const text of statementsOf(unit, dialect, objects.size > 0)) {
        for (const [name] of text.matchAll(variable)) traces.variables.add(name);
        if (lifetimes.sharesTransaction && OUTLIVES_FILE.test(text)) return traces;
        if (/^[SRU/]/i.test(text) && setting.test(text.replace(STRING, "''"))) settings.push(text);
        else if (lasting.test(text) || (!lifetimes.clearsVariables && assigns?.test(text))) return traces;
        else followObjects(text, objects);
      }
      traces.settings.push(settings);
      if (objects.size === 0) traces.deepest = traces.settings.length;
    }
  } catch (error) {
    // If the file has a fault, running it meets the fault again.
    if (!(error instanceof Failure)) throw error;
  }
  return traces;
}
