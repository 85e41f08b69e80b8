import { Ambiguity, BadValue, type DecimalMark, type Spelling } from './spelling.ts';

const INTEGER = /^-?\d+$/;
const DECIMAL = /^-?\d+(?:\.\d+)?$/;
const TWO_READINGS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const NUMBER = /^(-?)([.,]?\d[\d.,'’_\s]*)(?:e([+-]?\d{1,6}))?$/i;
const DIGITS = /^\d*$|^\d{1,3}(\D)(?:\d{2,3}\1)*\d{3}$/;
const NOT_FINITE = /^([+-]?)\.?(?:inf|infinity|(nan))$/i;
const ACCOUNTING_ZERO = /^\s*(?:\p{Sc}\s*-|-\s*\p{Sc})\s*$/u;
const MOST_ZEROS = 400;

const notANumber = (): BadValue => new BadValue('is not a number');

/** Without what a spreadsheet's formats add: a currency, a typographic minus, an accountant's brackets and zero. */
function bare(text: string): string {
  if (ACCOUNTING_ZERO.test(text)) return '0';
  return text
    .replace(/\p{Sc}/gu, '')
    .trim()
    .replace(/^\((.*)\)$/, '-$1')
    .replace(/^[-−]\s*/, '-')
    .replace(/^\+/, '');
}

/** The decimal mark that a number shows by itself. */
export function markShownBy(text: string): DecimalMark | undefined {
  const number = bare(text);
  const marks = number.match(/[.,]/g) ?? [];
  if (marks.length === 0 || TWO_READINGS.test(number) || !NUMBER.test(number)) return undefined;
  const last = marks.at(-1) === '.' ? '.' : ',';
  if (marks.length === 1 || marks[0] !== last) return last;
  return last === '.' ? ',' : '.';
}

function settledMark(number: string, { localNumbers, decimalMark }: Spelling, whole: boolean): DecimalMark {
  const point = number.includes('.');
  if (point && !localNumbers) return '.';
  if (decimalMark) return decimalMark;
  // A column of whole numbers has no use for a decimal comma.
  if (decimalMark === null && (whole ? !point : point && localNumbers === 'possible')) return '.';
  throw new Ambiguity(`can be ${number.replace(',', '.')} or ${number.replace(/[.,]/, '')}`, {
    hint: 'Set `decimal-mark` to "." or ",".',
  });
}

function piecesOf(text: string, spelling: Spelling, whole: boolean): [sign: string, string, string, power?: string] {
  const number = bare(text);
  const [, sign = '', body, power] = NUMBER.exec(number) ?? [];
  if (body === undefined && number.endsWith('%')) {
    throw new BadValue('is a percentage', { hint: 'Write 15% as 15 or as 0.15, whichever the column holds.' });
  }
  if (body === undefined) throw notANumber();
  const mark = TWO_READINGS.test(number) ? settledMark(number, spelling, whole) : (markShownBy(number) ?? '.');
  const [digits = '', fraction = '', more] = body.split(mark);
  if (more !== undefined || !DIGITS.test(digits) || /\D/.test(fraction)) throw notANumber();
  return [sign, digits.replace(/\D/g, '') || '0', fraction, power];
}

/** A number as SQL spells it, with every digit. */
export function readDecimal(text: string, spelling: Spelling): string {
  if (DECIMAL.test(text) && !(spelling.localNumbers && text.at(-4) === '.')) return text;
  const special = NOT_FINITE.exec(text.trim());
  if (special) return special[2] ? 'NaN' : `${special[1] === '-' ? '-' : ''}Infinity`;
  const [sign, digits, fraction, power] = piecesOf(text, spelling, false);
  return `${sign}${digits}${fraction && `.${fraction}`}${power ? `e${power}` : ''}`;
}

export function readInteger(text: string, spelling: Spelling): string {
  if (INTEGER.test(text)) return text;
  if (/^0x[\da-f]+$/i.test(text.trim())) return BigInt(text).toString();
  const [sign, digits, fraction, power] = piecesOf(text, spelling, true);
  if (power && spelling.localNumbers) {
    throw new BadValue('has lost digits', { hint: 'Spreadsheets shorten long numbers. Format the column as text.' });
  }
  const whole = plainNumber(`${sign}${digits}.${fraction}e${power ?? 0}`);
  if (!INTEGER.test(whole)) throw new BadValue('is not a whole number');
  return whole;
}

/** One spelling for all that have the same value. Any other text stays as it is. */
export function plainNumber(text: string): string {
  const [, sign, whole, fraction = '', power = '0'] = /^(-?)(\d+)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined || Math.abs(Number(power)) > MOST_ZEROS) return text;
  const point = whole.length + Number(power);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '');
  const after = digits.slice(Math.max(0, point)).replace(/(?<!0)0+$/, '');
  return before || after ? `${sign}${before || '0'}${after && `.${after}`}` : '0';
}
