import type { Place } from "../../../../runtime/errors.js";

/** One series of a file, with a value for each date: NaN where it has none. */
export interface Series {
  readonly name: string;
  readonly values: Float64Array;
  /** Where its value on a date stands, if that is not among the other prices. */
  place?(date: string): Place;
}

/** A stock's prices, with what else its column says of it. */
export interface StockSeries extends Series {
  readonly indexWeight?: number;
  /** The units of the stock in the index, which give its weight on any date. */
  readonly shares?: number;
  /** The units that the fund holds. */
  readonly units?: number;
}

/** What a price file holds, oldest first, before anything is cut, checked or filled. */
export interface Quotes {
  readonly length: number;
  readonly stocks: readonly StockSeries[];
  /** Whether the series' names are the user's own. */
  readonly named: boolean;
  readonly index?: Series;
  readonly dates?: readonly string[];
  /** Where the file says so other than by its dates. */
  readonly periodsPerYear?: number;
  readonly factors?: readonly Series[];
  readonly flows?: Series;
  /** The format's own window and horizon. */
  readonly window?: number;
  readonly horizon?: number;
  place(date: number): Place;
}
