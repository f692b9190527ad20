import { Scanner } from "../../../../io/scanner.js";
import type { ReadContext, Source } from "../../../../io/source.js";
import type { Quotes } from "./quotes.js";

/** OR-Library's indtrack files: `N T`, and then T + 1 prices of the index and of each stock. */
export function readOrLibrary(source: Source, context: ReadContext): Quotes {
  const scanner = new Scanner(source);
  const promised = scanner.integer("the number of stocks", 1);
  const length = scanner.integer("the number of periods", 1) + 1;
  const claim = `${promised} stocks over ${length - 1} periods`;
  scanner.expectRoom((promised + 1) * length, claim);
  // The header of indtrack7 is one short, so whole further series are read as well.
  const present = scanner.countRemaining() / length - 1;
  const count = Number.isInteger(present) && present > promised ? present : promised;
  if (count > promised) {
    context.warn(
      `The header of ${source.name} promises ${promised} stocks, but ${count} follow. All were read.`,
    );
  }
  const nameOf = (series: number): string => (series === 0 ? "the index" : `stock ${series - 1}`);
  const values = scanner.numbers(
    (count + 1) * length,
    (k) => `price ${(k % length) + 1} of ${nameOf(Math.floor(k / length))}`,
  );
  scanner.expectEnd(`the ${claim} that the header promises`);
  const [index, ...stocks] = Array.from({ length: count + 1 }, (_, series) => ({
    name: String(series - 1),
    values: values.subarray(series * length, (series + 1) * length),
  }));
  return {
    length,
    index,
    stocks,
    named: false,
    window: 104,
    horizon: 52,
    place: () => ({ file: source.name }),
  };
}
