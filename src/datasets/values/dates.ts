import { Ambiguity, BadValue, type DateOrder, type Spelling } from './spelling.ts';

const ISO_DATE = /^\d{4}-\d\d-\d\d$/;
const ISO_TIMESTAMP = /^\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d{1,6})?$/;
/** What PostgreSQL prints for values outside the years 1 to 9999. */
const FAR_AWAY = /^(?:-?infinity|\d{4,7}-\d\d-\d\d(?: [\d:.+]+)? BC|\d{5,7}-\d\d-\d\d(?: [\d:.+]+)?)$/;
const CLOCK = String.raw`(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?=\s*[ap]\.?m))(?:\s*([ap])\.?m\.?)?`;
const ZONE = String.raw`(?:\s*(?:Z|UTC|GMT)?(?:([+-])(\d\d?)(?::?(\d\d))?)?(?: UTC)?)`;
const TIME_AT_END = new RegExp(String.raw`(?:T|,?\s(?:at\s)?)${CLOCK}${ZONE}$`, 'i');
const TIME = new RegExp(`^${CLOCK}$`, 'i');
const NUMERIC = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const LONGEST = 80;
/** POSIX's rule for years of two digits. */
const FIRST_OF_LAST_CENTURY = 69;

export const DATE_ORDERS: DateOrder[] = ['dmy', 'mdy', 'ymd'];

const two = (value: string | number): string => String(value).padStart(2, '0');

function notADate(): BadValue {
  return new BadValue('is not a date', { hint: 'Write it as 2024-01-31, or with a time as 2024-01-31 14:30:00.' });
}

function dateOf(year = '', month = '', day = ''): string | undefined {
  if ((year.length !== 2 && year.length !== 4) || day.length > 2) return undefined;
  const century = year.length === 4 ? '' : Number(year) < FIRST_OF_LAST_CENTURY ? '20' : '19';
  const date = `${century}${year}-${two(month)}-${two(day)}`;
  return new Date(`${date}T00:00:00Z`).getUTCDate() === Number(day) ? date : undefined;
}

/** The dates that three numbers can be. Undefined unless their order is open to doubt. */
function readingsOf(text: string): Map<DateOrder, string> | undefined {
  const [, a, , b, c] = NUMERIC.exec(text) ?? [];
  if (a === undefined || a.length > 2) return undefined;
  const dates = { dmy: dateOf(c, b, a), mdy: dateOf(c, a, b), ymd: dateOf(a, b, c) };
  return new Map(DATE_ORDERS.flatMap((order) => (dates[order] ? [[order, dates[order]] as const] : [])));
}

/** The orders in which a value is a date, if it says anything about that. */
export function ordersFitting(text: string): DateOrder[] | undefined {
  const readings = text.length > LONGEST ? undefined : readingsOf(text.trim().replace(TIME_AT_END, '').trim());
  return readings && [...readings.keys()];
}

function chosenReading(text: string, readings: Map<DateOrder, string>, spelling: Spelling): string {
  const { dateOrder, fittingOrders } = spelling;
  if (readings.size === 0) throw notADate();
  if (dateOrder) {
    const date = readings.get(dateOrder);
    if (!date) throw new BadValue(`is not a date in the order ${dateOrder}, which \`date-order\` names`);
    return date;
  }
  const dates = new Set(readings.values());
  const fitting = new Set(fittingOrders?.flatMap((order) => readings.get(order) ?? []));
  const [only, other] = dates.size === 1 ? dates : fitting;
  if (only && !other) return only;
  // Nobody who writes dots puts the month first.
  const dotted = text.includes('.') && fittingOrders?.includes('dmy') && readings.get('dmy');
  if (dotted) return dotted;
  throw new Ambiguity(`can be ${[...dates].join(' or ')}`, {
    hint: `Set \`date-order\` to ${[...readings.keys()].join(' or ')}.`,
  });
}

function namedDate(text: string): string | undefined {
  const words = text
    .toLowerCase()
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/, '')
    .split(/[\s,./-]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)/);
  const month = MONTHS.findIndex((name) => words.some((word) => word.length > 2 && name.startsWith(word))) + 1;
  const [first = '', second] = words.filter((word) => /^\d+$/.test(word));
  if (words.length !== 3 || month === 0 || second === undefined) return undefined;
  return first.length === 4 ? dateOf(first, `${month}`, second) : dateOf(second, `${month}`, first);
}

function calendarDate(text: string, spelling: Spelling): string {
  if (ISO_DATE.test(text)) return text;
  const readings = readingsOf(text);
  if (readings) return chosenReading(text, readings, spelling);
  const [, year, , month, day] = NUMERIC.exec(text) ?? /^(\d{4})()(\d\d)(\d\d)$/.exec(text) ?? [];
  const date = year ? dateOf(year, month, day) : namedDate(text);
  if (date) return date;
  if (/^\d{5}(?:[.,]\d+)?$/.test(text)) {
    throw new BadValue('is not a date', {
      hint: "It may be a spreadsheet's count of days. Format the column as a date.",
    });
  }
  if (/:\d\d(?:\.\d+)? [A-Z]{3,5}$|[A-Z]\w+\/[A-Z]\w+\]?$/.test(text)) {
    throw new BadValue('names a time zone', { hint: 'Write its offset instead, as in 2024-01-31 14:30:00+01:00.' });
  }
  throw notADate();
}

function clockOf([, hour = '0', minute = '00', second = '00', fraction = '', half]: (string | undefined)[]): string {
  if (half && Number(hour) > 12) throw new BadValue('is not a time of day');
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  return `${two(hours)}:${minute}:${second}${fraction && `.${fraction}`}`;
}

/** Rewrites what `date`, Java's and JavaScript's dates, and Oracle's tools print. */
function usualSpelling(text: string): string {
  return text
    .replace(/^([a-z]{3} +\d\d?) (\d\d:.*) (\d{4})$/i, '$1 $3 $2')
    .replace(/(?<=GMT[+-]\d{4}) \(.*\)$/, '')
    .replace(/(?<=-[a-z]{3}-\d+ )(\d\d)\.(\d\d)\.(?=\d\d)/i, '$1:$2:');
}

function split(text: string, spelling: Spelling): { date: string; clock: string; offsetMinutes: number } {
  if (text.length > LONGEST) throw notADate();
  const trimmed = usualSpelling(text.trim().replace(WEEKDAY, ''));
  const time = TIME_AT_END.exec(trimmed);
  const [sign, hours = 0, minutes = 0] = time?.slice(6) ?? [];
  return {
    date: calendarDate(trimmed.slice(0, time?.index).trim(), spelling),
    clock: clockOf(time ?? []),
    offsetMinutes: (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)),
  };
}

export function readDate(text: string, spelling: Spelling): string {
  if (ISO_DATE.test(text) || FAR_AWAY.test(text)) return text;
  const { date, clock } = split(text, spelling);
  if (!spelling.dropsTime && /[1-9]/.test(clock)) throw new BadValue('has a time of day, which a date cannot hold');
  return date;
}

/** A date and time without a zone. One that has an offset becomes UTC. */
export function readTimestamp(text: string, spelling: Spelling): string {
  if (ISO_TIMESTAMP.test(text) || FAR_AWAY.test(text)) return text;
  const { date, clock, offsetMinutes } = split(text, spelling);
  if (offsetMinutes === 0) return `${date} ${clock}`;
  const moment = new Date(Date.parse(`${date}T${clock.slice(0, 5)}Z`) - offsetMinutes * 60_000);
  if (!dateOf(...date.split('-')) || Number.isNaN(moment.getTime())) throw notADate();
  return `${moment.toISOString().slice(0, 16).replace('T', ' ')}${clock.slice(5)}`;
}

/** MySQL's times are also spans, and PostgreSQL's may have an offset. */
export function readTime(text: string): string {
  const trimmed = text.trim();
  const time = TIME.exec(trimmed);
  if (time) return clockOf(time);
  if (/^-?\d{1,3}:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-][\d:]+)?$/.test(trimmed)) return trimmed;
  throw new BadValue('is not a time', { hint: 'Write it as 14:30:00.' });
}
