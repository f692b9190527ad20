import { expect, test } from "vitest";
import { Basket, none } from "../../../../src/problems/portfolio/shared/auto/basket.js";
import { SelectionDual } from "../../../../src/problems/portfolio/shared/auto/dual.js";
import { Neighbourhood } from "../../../../src/problems/portfolio/shared/auto/neighbourhood.js";
import { createSelection } from "../../../../src/problems/portfolio/shared/auto/selection.js";
import { Shortlist } from "../../../../src/problems/portfolio/shared/auto/shortlist.js";
import { factorCovariance, ledoitWolf } from "../../../../src/problems/portfolio/shared/covariance.js";
import { createFit, fitValue, gramEntry } from "../../../../src/problems/portfolio/shared/fit.js";
import { padded } from "../../../../src/problems/portfolio/shared/neighbourhoods.js";
import { Random } from "../../../../src/runtime/random.js";
import { sum } from "../../../support/cases.js";
import { denseLedoitWolf, type Interval, logReturns, minimizeInBox, range, tinyMarket } from "./tiny.js";

test.each([
  [4, 12],
  [12, 6],
])("the low-rank Ledoit-Wolf estimate of %i assets over %i dates is the dense one", (stocks, dates) => {
  const returns = tinyMarket(1, stocks, dates).prices.map(logReturns);
  const fit = ledoitWolf(Float64Array.from(returns.flat()), dates - 1);
  for (const [i, row] of denseLedoitWolf(returns).entries()) {
    for (const [j, entry] of row.entries()) expect(gramEntry(fit, i, j)).toBeCloseTo(entry, 14);
  }
});

test("the factor estimate keeps each variance, and ignores constant and repeated factors", () => {
  const [a, b, ...returns] = tinyMarket(2, 5, 20).prices.map(logReturns);
  const factors = [a, b, a.map(() => 0.01), a.map((value, t) => value + b[t])].map((factor) =>
    Float64Array.from(factor),
  );
  const fit = factorCovariance(Float64Array.from(returns.flat()), 19, factors);
  expect(fit.rank).toBe(2);
  for (const [i, series] of returns.entries()) {
    expect(gramEntry(fit, i, i)).toBeCloseTo(
      sum(series.map((value) => (value - sum(series) / 19) ** 2)) / 18,
      14,
    );
  }
});

/** Seven assets with two segments each, a budget, and a row with charges. */
function randomSelection(random: Random) {
  const numbers = (length: number, scale: number) =>
    Float64Array.from({ length }, () => scale * random.next());
  const parts = {
    loadings: numbers(42, 1),
    target: numbers(6, 1),
    diagonal: numbers(7, 0.1),
    centre: numbers(7, 0.3),
  };
  return createSelection(createFit({ size: 7, rank: 6, ...parts }), {
    rows: [
      { lower: 1, upper: 1 },
      { lower: -Infinity, upper: 0.75 },
    ],
    count: { lower: 2, upper: 5 },
    segmentsOf: () => [
      { lower: 0.05, upper: 0.35, slopes: [1, 0.3 * random.next()] },
      { lower: 0.3, upper: 0.6, slopes: [1.01, 1], charges: [0.01, 0.05 * random.next()] },
    ],
  });
}

function optimumOf(selection: ReturnType<typeof randomSelection>, segments: number[]) {
  const spread = (x: number[]) =>
    range(7).map((asset) => x[segments.findIndex((segment) => segment >> 1 === asset)] ?? 0);
  const row = (r: number, side: number) => (x: number[]) =>
    sum(
      segments.map(
        (segment, k) => x[k] * selection.slopes[2 * segment + r] + selection.charges[2 * segment + r],
      ),
    ) - side;
  const box = segments.map((segment): Interval => [selection.lower[segment], selection.upper[segment]]);
  const objective = (x: number[]) => fitValue(selection.fit, spread(x));
  return minimizeInBox(box, { objective, equations: [row(0, 1)], inequalities: [row(1, 0.75)] }).value;
}

test.each(range(4))(
  "along a random walk, moves have their exact values, above their estimates and the dual (%i)",
  (seed) => {
    const random = new Random(seed);
    const selection = randomSelection(random);
    const basket = new Basket(selection, [0, 2, 4, 6]);
    const neighbourhood = new Neighbourhood(basket);
    const dual = new SelectionDual(selection);
    const list = new Shortlist(100);
    let moves = 0;
    for (let step = 0; step < 25; step++) {
      if (step % 3 === 2) neighbourhood.listSwitches(list);
      else neighbourhood.listExchanges(list, { until: new Int32Array(7), now: 1, aspiration: 0 });
      const k = random.below(list.length);
      const [slot, segment] = [list.slots[k], list.segments[k]];
      const after = [...basket.snapshot()]
        .filter((_, s) => s !== slot)
        .concat(segment === none ? [] : [segment]);
      const emptied = step % 3 === 2 ? none : slot;
      const [value, expected] = [basket.evaluate(emptied, segment, Infinity), optimumOf(selection, after)];
      expect(value).toBeCloseTo(expected, 5);
      expect(basket.value + list.estimates[k]).toBeLessThanOrEqual(value + 1e-8);
      if (value === Infinity) continue;
      expect(basket.evaluate(emptied, segment, value - 1e-6)).toBe(Infinity);
      basket.apply(emptied, segment);
      expect(fitValue(selection.fit, basket.weights())).toBeCloseTo(expected, 5);
      const multipliers = Float64Array.from(
        { length: 8 },
        (_, m) => 0.1 * (m === 7 ? random.next() : random.normal()),
      );
      expect(dual.evaluate(multipliers, new Float64Array(8))).toBeLessThanOrEqual(expected);
      moves++;
    }
    expect(moves).toBeGreaterThan(5);
  },
);

test("candidates are drawn in proportion to their odds", () => {
  const random = new Random(1);
  const draws = range(3000).map(() => padded([0], 2, [5, 1, 3, 0], random));
  expect(draws.every(([first, second]) => first === 0 && second !== 3)).toBe(true);
  expect(draws.filter(([, second]) => second === 2).length / 3000).toBeCloseTo(0.75, 1);
});
