import { Failure } from '../../base/errors.ts';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';
export type DecimalMark = '.' | ',';

/** How one file spells numbers and dates, as far as settings and its own values have shown. */
export interface Spelling {
  localNumbers?: 'possible' | 'likely' | undefined;
  /** Null once the file was searched and did not show it. */
  decimalMark?: DecimalMark | null | undefined;
  dateOrder?: DateOrder | undefined;
  /** Whether a date drops a time of day, as in DbUnit. */
  dropsTime?: boolean | undefined;
  /** The orders that fit all of the file's dates, once it was searched. */
  fittingOrders?: DateOrder[] | undefined;
}

/** A value that its column cannot take. The message continues a sentence that starts with the value. */
export class BadValue extends Failure {}

/** A value with several readings. The file's other values may settle it. */
export class Ambiguity extends BadValue {}
