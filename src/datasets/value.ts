/** A number or boolean that YAML or JSON wrote without quotes. It keeps its spelling, and so every digit. */
export class Literal {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A value as a file gives it, before a column's type says what it means. */
export type Value = null | string | Literal | Buffer | Value[] | Map<string, Value>;

export const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** JSON has no NaN or Infinity, so they become strings. */
function literalJson(text: string): string {
  if (JSON_NUMBER.test(text)) return text;
  return /^(?:true|false)$/i.test(text) ? text.toLowerCase() : JSON.stringify(text);
}

/** Compact JSON text. */
export function toJson(value: Value): string {
  if (value instanceof Literal) return literalJson(value.text);
  if (Buffer.isBuffer(value)) return `"${value.toString('base64')}"`;
  if (Array.isArray(value)) return `[${value.map(toJson).join(',')}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${Array.from(value, ([key, item]) => `${JSON.stringify(key)}:${toJson(item)}`).join(',')}}`;
}

const SHOWN_LENGTH = 80;

/** Text for a message: quoted, on one line and short. */
export function quoted(text: string): string {
  return text.length > SHOWN_LENGTH ? `${JSON.stringify(text.slice(0, SHOWN_LENGTH))}...` : JSON.stringify(text);
}
