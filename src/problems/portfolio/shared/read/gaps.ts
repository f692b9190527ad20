import { indexList, total } from "../../../../collections/arrays.js";
import { inputLimits } from "../../../../io/limits.js";
import type { ReadContext } from "../../../../io/source.js";
import { quoted } from "../../../../io/text.js";
import { listOf } from "../../../../io/wording.js";
import { InputError, type Place } from "../../../../runtime/errors.js";
import type { MarketOptions } from "./options.js";
import type { Quotes, Series } from "./quotes.js";

/** Whether returns can be computed from this price. */
function isUsable(price: number): boolean {
  return price >= 1 / inputLimits.magnitude && price <= inputLimits.magnitude;
}

/** Returns would pass for prices with gaps, which `--missing` would then turn into nonsense. */
export function refuseReturns({ stocks }: Quotes, place?: Place): void {
  const oftenNegative = ({ values }: Series): boolean =>
    values.some(isUsable) && values.filter((value) => value < 0).length > values.length / 4;
  if (stocks.filter(oftenNegative).length <= stocks.length / 2) return;
  throw new InputError(
    "Many of the values are negative, so they look like returns. Give prices: compound the returns from any start, such as 100.",
    place,
  );
}

/** The quotes on some of their dates. */
export function onDates(quotes: Quotes, kept: readonly number[]): Quotes {
  const cut = <Kind extends Series>(series: Kind): Kind => ({
    ...series,
    values: Float64Array.from(kept, (date) => series.values[date]),
  });
  const { dates, index, flows } = quotes;
  return {
    ...quotes,
    length: kept.length,
    stocks: quotes.stocks.map(cut),
    index: index && cut(index),
    factors: quotes.factors?.map(cut),
    flows: flows && cut(flows),
    dates: dates && kept.map((date) => dates[date]),
    place: (date) => quotes.place(kept[date]),
  };
}

/** The quotes without the dates on which any price is missing. */
export function dropDates(quotes: Quotes, { warn }: Pick<ReadContext, "warn">): Quotes {
  const series = seriesOf(quotes);
  const kept = indexList(quotes.length).filter((date) =>
    series.every(({ values }) => isUsable(values[date])),
  );
  if (kept.length < quotes.length) {
    warn(`${quotes.length - kept.length} of ${quotes.length} dates lack a price, and were left out.`);
  }
  // The flows and factor returns of a date that is left out count towards the next that is kept.
  const gathered = ({ name, values }: Series): Series => ({
    name,
    values: Float64Array.from(kept, (date, k) =>
      total(values.subarray(k > 0 ? kept[k - 1] + 1 : date, date + 1)),
    ),
  });
  const flows =
    quotes.flows && gathered({ ...quotes.flows, values: quotes.flows.values.map((flow) => flow || 0) });
  return { ...onDates(quotes, kept), flows, factors: quotes.factors?.map(gathered) };
}

/** The quotes with every price usable: by leaving out stocks, by filling, or else by an error. */
export function closeGaps(
  quotes: Quotes,
  window: number,
  missing: MarketOptions["missing"],
  context: Pick<ReadContext, "warn">,
): Quotes {
  const broken = seriesOf(quotes).filter((series) => hasGap(series));
  if (broken.length === 0) return quotes;
  if (missing === "drop") return dropStocks(quotes, window, context);
  if (missing === "fill") return fillGaps(quotes, window, context);
  throw gapError(quotes, broken[0], window);
}

/** A stock without a price in the window could only be filled from its future, and so is left out. */
function fillGaps(quotes: Quotes, window: number, { warn }: Pick<ReadContext, "warn">): Quotes {
  if (quotes.index && !isQuoted(quotes.index, window)) throw gapError(quotes, quotes.index, window);
  const unquoted = quotes.stocks.filter((stock) => !isQuoted(stock, window));
  if (unquoted.length > 0) {
    warn(`These have no price within the window, and were left out: ${namesOf(quotes, unquoted)}.`);
  }
  const kept = { ...quotes, stocks: quotes.stocks.filter((stock) => isQuoted(stock, window)) };
  const broken = seriesOf(kept).filter((series) => hasGap(series));
  if (broken.length > 0) warn(`Missing prices were filled in for ${namesOf(quotes, broken)}.`);
  return allFilled(kept);
}

/** Only the window decides. To drop a stock for a later gap would keep every portfolio clear of future delistings. */
function dropStocks(quotes: Quotes, window: number, { warn }: Pick<ReadContext, "warn">): Quotes {
  if (quotes.index && hasGap(quotes.index, window)) throw gapError(quotes, quotes.index, window);
  const dropped = quotes.stocks.filter((stock) => hasGap(stock, window));
  if (dropped.length > 0) warn(`For their missing prices these were left out: ${namesOf(quotes, dropped)}.`);
  const kept = { ...quotes, stocks: quotes.stocks.filter((stock) => !hasGap(stock, window)) };
  const later = seriesOf(kept).filter((series) => hasGap(series));
  if (later.length === 0) return kept;
  warn(
    `Prices are missing only after the window for ${namesOf(quotes, later)}, so these stay. Out of sample each gap ` +
      "repeats the last price before it, and so hides any loss on a delisting. To count that, fill in what was paid out.",
  );
  return allFilled(kept);
}

function seriesOf({ index, stocks }: Quotes): readonly Series[] {
  return index ? [index, ...stocks] : stocks;
}

function isQuoted({ values }: Series, window: number): boolean {
  return values.subarray(0, window).some(isUsable);
}

function hasGap({ values }: Series, dates = values.length): boolean {
  return !values.subarray(0, dates).every(isUsable);
}

function allFilled(quotes: Quotes): Quotes {
  return { ...quotes, index: quotes.index && filled(quotes.index), stocks: quotes.stocks.map(filled) };
}

/** A gap repeats the last price before it, or at the very start the first one after it. */
function filled<Kind extends Series>(series: Kind): Kind {
  let last = series.values.find(isUsable) as number;
  const values = series.values.map((price) => {
    if (isUsable(price)) last = price;
    return last;
  });
  return { ...series, values };
}

function nameOf({ index, named }: Quotes, series: Series): string {
  if (named) return quoted(series.name);
  return series === index ? "the index" : `stock ${series.name}`;
}

function namesOf(quotes: Quotes, several: readonly Series[]): string {
  return listOf(several.map((series) => nameOf(quotes, series)));
}

function gapError(quotes: Quotes, series: Series, window: number): InputError {
  const date = series.values.findIndex((price) => !isUsable(price));
  const price = series.values[date];
  const when = quotes.dates ? `on ${quotes.dates[date]}` : `in period ${date + 1}`;
  const state = Number.isNaN(price)
    ? "missing"
    : `${price}, which is ${price > 0 ? "out of range" : "not positive"}`;
  const remedies: string[] = [];
  if (series !== quotes.index && date < window) remedies.push("--missing drop to leave out such stocks");
  if (isQuoted(series, window)) {
    remedies.push("--missing drop-dates to leave out such dates", "--missing fill to repeat the last price");
  }
  const remedy = remedies.length > 0 ? `Correct it, or give ${remedies.join(", or ")}.` : "Correct it.";
  return new InputError(
    `The price of ${nameOf(quotes, series)} ${when} is ${state}. ${remedy}`,
    (quotes.dates && series.place?.(quotes.dates[date])) || quotes.place(date),
  );
}
