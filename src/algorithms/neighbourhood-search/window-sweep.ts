// The default rule of fix and optimise.

import { integerColumns, transpose } from "../../model/sparse.js";
import type { Run } from "../../runtime/run.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { grow, inRandomOrder } from "./adaptive/growth.js";
import { indexAxes } from "./index-axes.js";
import { type OpeningOptions, stepSeconds } from "./model-search.js";
import { RestrictedSearch } from "./restricted-search.js";
import type { Incumbent, SearchedModel } from "./searched-model.js";
import { freeing, isExhausted } from "./subproblem.js";

const sweepParameters = {
  /** The first windows hold this share of the keys, and grow by `widening` after a round that finds nothing. */
  firstShare: 0.08,
  widening: 1.4,
  /** Only so many indices are swept. */
  mostAxes: 3,
  /** A window's first time. That grows by `widening` too, whenever it was too little. */
  stepTime: { share: 1 / 30, withoutLimit: 5 },
} as const;

type Groups = readonly (readonly number[])[];

/**
 * Slides half-overlapping windows along each index of the variables in turn, such as the periods and then the
 * products. Every other round shuffles the keys. Windows widen until they hold the whole model, which gives a proof.
 */
export async function sweepWindows(
  run: Run<unknown>,
  subject: SearchedModel,
  options: OpeningOptions,
): Promise<void> {
  const { firstShare, widening, stepTime } = sweepParameters;
  const { model } = subject;
  const integers = integerColumns(model);
  let seconds = stepSeconds(run, stepTime);
  const search = new RestrictedSearch(run, subject, options);
  if (!search.best || run.stopped) return;
  const ordersOf = orders(run, subject);
  for (let round = 0, share: number = firstShare; share < 1; round++) {
    const before = search.best.objective;
    for (const window of ordersOf(round).flatMap((groups) => windows(groups, share))) {
      if (!run.iterate()) return;
      const { values }: Incumbent = search.best;
      const outcome = search.solve(freeing(model, integers, window, values), seconds, { start: values });
      if (!isExhausted(outcome) && search.best.values === values) seconds *= widening;
      run.details.regions = run.iteration;
      await run.limits.yieldToEvents();
    }
    if (Math.abs(before - search.best.objective) <= optimalityTolerance * Math.abs(before)) share *= widening;
  }
  if (run.iterate()) search.finish();
}

/** The orders of a round. A model without indices has its columns as declared, and then as its rows connect them. */
function orders({ random }: Run<unknown>, { model }: SearchedModel): (round: number) => Groups[] {
  const axes = indexAxes(model).slice(0, sweepParameters.mostAxes);
  if (axes.length > 0)
    return (round) => axes.map(({ groups }) => (round % 2 ? random.shuffle([...groups]) : groups));
  const integers = integerColumns(model);
  const graph = { model, columns: transpose(model.rows, model.cost.length), random };
  return (round) => {
    const order = round % 2 ? grow(graph, { seeds: inRandomOrder(integers, random) }) : integers;
    return [[...order].filter((j) => model.integer?.[j]).map((j) => [j])];
  };
}

function windows(groups: Groups, share: number): number[][] {
  const width = Math.max(2, Math.ceil(share * groups.length));
  const stride = Math.ceil(width / 2);
  const count = 1 + Math.max(0, Math.ceil((groups.length - width) / stride));
  return Array.from({ length: count }, (_, k) => groups.slice(k * stride, k * stride + width).flat());
}
