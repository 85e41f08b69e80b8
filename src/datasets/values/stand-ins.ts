/** What other tools replace with a value. Each starts with one of `FIRSTS`. */
const NULL = /^(?:NULL|\[null\]|\[NULL\])$/;
const FORMULA = /^=".*"$/;
const EXPRESSION = /^(?:RAW=|js:|groovy:|\$LABEL|<%=|\[(?:now|NOW|UNIX_TIMESTAMP|(?:DAY|HOUR|MIN|SEC),\w+)\]$)/;
const TEMPLATE = /^(?:\{\{|<%|\[(?:now|\w+,\w+\]))/i;

const RIDER = /^(?:js:|groovy:|regex:|\[(?:null|UNIX_TIMESTAMP|(?:DAY|HOUR|MIN|SEC),\w+)\]$)/;
const FIRSTS = new Uint8Array(128);
for (const first of 'N[=Rjg$<r') FIRSTS[first.charCodeAt(0)] = 1;

const EXPRESSION_HINT = 'Data sets hold values, not expressions. Compute it in an SQL file, or leave it to a default.';

function adviceOnConventions(text: string): string | undefined {
  const tool = RIDER.test(text) ? 'rider' : text.startsWith('RAW=') && 'testfixtures';
  return tool ? `For the meaning that it has in that tool, set \`conventions: ${tool}\`.` : undefined;
}

/** Advice on text that its author probably did not mean as it stands. It is asked of every text value. */
export function adviceOnText(text: string): string | undefined {
  if (!FIRSTS[text.charCodeAt(0)]) return undefined;
  const conventions = adviceOnConventions(text);
  if (conventions) return conventions;
  if (NULL.test(text)) return 'NULL is an empty field in CSV, null in YAML and JSON, and [null] in XML.';
  return FORMULA.test(text) || EXPRESSION.test(text) ? EXPRESSION_HINT : undefined;
}

/** Advice on a value that its column refused, where doubt costs nothing. */
export function adviceOnRefused(text: string): string | undefined {
  const isExpression = [FORMULA, EXPRESSION, TEMPLATE].some((pattern) => pattern.test(text));
  return adviceOnConventions(text) ?? (isExpression ? EXPRESSION_HINT : undefined);
}
