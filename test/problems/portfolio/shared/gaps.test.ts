import { expect, test } from "vitest";
import { readInstance } from "../../../../src/problems/instance.js";
import type { Market } from "../../../../src/problems/portfolio/shared/market.js";
import type { Portfolio } from "../../../../src/problems/portfolio/shared/portfolio.js";
import { sourceOf } from "../../../support/files.js";
import { solveInline } from "../../../support/solve.js";

/** In the window TWIN follows the index exactly, and LATE has a gap. */
const inWindow = "week,index,TWIN,OTHER,LATE\n1,100,10,20,\n2,110,11,19,5\n3,105,10.5,23,6\n4,120,12,21,7\n";
const options = { holdings: 1, window: 4, missing: "drop" } as const;

test.each([
  ["no gap", "5,132,13.2,22,7\n6,120,12,24,8\n", [13.2, 12], [132, 120]],
  ["a blank", "5,132,,22,7\n6,120,12.6,24,8\n", [12, 12.6], [132, 120]],
  ["a delisting", "5,132,6,22,7\n6,120,0,24,8\n", [6, 6], [132, 120]],
  ["a gap in the index", "5,132,13.2,22,7\n6,,12,24,8\n", [13.2, 12], [132, 132]],
])(
  "only the window decides which stocks are dropped, with %s after it",
  async (name, later, prices, levels) => {
    const instance = await readInstance("tracking", sourceOf(inWindow + later), options);
    const { market } = instance.data as { market: Market };
    expect(market.tickers).toEqual(["TWIN", "OTHER"]);
    expect([[...market.prices.subarray(4, 6)], [...market.index.subarray(4)]]).toEqual([prices, levels]);
    const warnings = [
      expect.stringContaining('left out: "LATE".'),
      expect.stringContaining("repeats the last price"),
    ];
    expect(instance.warnings).toEqual(warnings.slice(0, name === "no gap" ? 1 : 2));

    const { weights, outOfSample } = (await solveInline(instance, { iterations: 20 })).solution as Portfolio;
    expect(weights).toEqual([expect.closeTo(1, 9), 0]);
    expect(outOfSample?.periods).toBe(2);
    expect(outOfSample!.trackingError > 1e-9).toBe(name !== "no gap");
  },
);

test("the error about a gap after the window does not offer to drop the stock", async () => {
  const file = sourceOf(`${inWindow.replace("20,\n", "20,4\n")}5,132,,22,7\n`);
  await expect(readInstance("tracking", file, { window: 4 })).rejects.toThrow(
    /missing. Correct it, or give --missing drop-dates/,
  );
});

test.each(["7", "0"])(
  "filling leaves out a stock without a price in the window, though a later one is %s",
  async (later) => {
    const file = sourceOf(`week,index,EARLY,LATE\n1,100,,0\n2,110,11,0\n3,105,12,${later}\n`);
    const { data, warnings } = await readInstance("tracking", file, { window: 2, missing: "fill" });
    expect([...(data as { market: Market }).market.prices]).toEqual([11, 11, 12]);
    expect(warnings[0]).toContain('no price within the window, and were left out: "LATE"');
  },
);

test("an index without a price in the window is not filled from later ones", async () => {
  const file = sourceOf("week,index,A\n1,,10\n2,,11\n3,105,12\n");
  await expect(readInstance("tracking", file, { window: 2, missing: "fill" })).rejects.toThrow(
    /missing. Correct it.$/,
  );
});
