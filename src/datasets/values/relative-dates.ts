import { BadValue } from './spelling.ts';

const DBUNIT = /^\[now\s*((?:[+-]\d+[yMdhms]\s*)*)(?:(\d\d):(\d\d)(?::(\d\d))?)?\]$/;
const RIDER = /\[(DAY|HOUR|MIN|SEC),(\w+)\]/g;
const SECONDS: Record<string, number> = { d: 86_400, h: 3600, m: 60, s: 1, DAY: 86_400, HOUR: 3600, MIN: 60, SEC: 1 };
const STEPS = { NOW: 0, PLUS_ONE: 1, MINUS_ONE: -1, PLUS_TEN: 10, MINUS_TEN: -10 };
const SMALL_STEPS = { ...STEPS, PLUS_30: 30, MINUS_30: -30 };
const AMOUNTS: Record<string, Record<string, number>> = {
  DAY: {
    NOW: 0,
    YESTERDAY: -1,
    TOMORROW: 1,
    WEEK_BEFORE: -7,
    WEEK_AFTER: 7,
    MONTH_BEFORE: -30,
    MONTH_AFTER: 30,
    YEAR_BEFORE: -365,
    YEAR_AFTER: 365,
  },
  HOUR: STEPS,
  MIN: SMALL_STEPS,
  SEC: SMALL_STEPS,
};

function spelled(moment: Date): string {
  const text = moment.toJSON() ?? '';
  if (!/^\d{4}-/.test(text)) throw new BadValue('is too far from now');
  return text.replace('T', ' ').slice(0, -1);
}

/** A day that the month lacks becomes its last. */
function addMonths(moment: Date, months: number): void {
  const day = moment.getUTCDate();
  moment.setUTCMonth(moment.getUTCMonth() + months + 1, 0);
  moment.setUTCDate(Math.min(day, moment.getUTCDate()));
}

/** DbUnit's `[now-1d 10:00]` as a date and time in UTC. The time of day is set first, and the offsets apply in order. */
export function dbUnitDate(text: string, now: Date): string | undefined {
  const [whole, offsets = '', hour, minute, second = 0] = DBUNIT.exec(text.replace(/^\[now/i, '[now')) ?? [];
  if (!whole) return undefined;
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) throw new BadValue('has no such time of day');
  const moment = new Date(now);
  if (hour) moment.setUTCHours(Number(hour), Number(minute), Number(second), 0);
  for (const [, amount, unit = ''] of offsets.matchAll(/([+-]\d+)(\w)/g)) {
    if (unit === 'y' || unit === 'M') addMonths(moment, Number(amount) * (unit === 'y' ? 12 : 1));
    else moment.setTime(moment.getTime() + Number(amount) * (SECONDS[unit] ?? 0) * 1000);
  }
  return spelled(moment);
}

/** The text with each of Database Rider's `[DAY,TOMORROW]` and the like as a date and time in UTC. */
export function withRiderDates(text: string, now: Date): string {
  if (text === '[UNIX_TIMESTAMP]') return String(Math.floor(now.getTime() / 1000));
  return text.replace(RIDER, (marker, unit: string, name: string) => {
    const amounts = AMOUNTS[unit] ?? {};
    if (!Object.hasOwn(amounts, name)) return marker;
    return spelled(new Date(now.getTime() + (amounts[name] ?? 0) * (SECONDS[unit] ?? 0) * 1000)).slice(0, 19);
  });
}
