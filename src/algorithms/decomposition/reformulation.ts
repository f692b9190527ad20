import { mean } from "../../collections/arrays.js";
import type { Column, Decomposition } from "../column-generation/decomposition.js";
import type { BlockAnswer } from "./blocks/block-solver.js";
import { type DecompositionRun, nestedOptions, solveWhole, tighten } from "./decomposition-run.js";
import { ascendDual, type DualPoint, worstObjective } from "./dual-search.js";
import { Master } from "./master.js";
import type { BlockPoint, Branch } from "./node.js";
import { Pricer } from "./pricing.js";

const warmStart = {
  /** The linear relaxation is solved for its duals if it has at most this many coefficients. */
  lpCoefficients: 100_000,
  /** The volume algorithm stops at this step factor, where the simplex method does better, */
  leastFactor: 1e-3,
  patience: 20,
  /** or after this many steps, or this share of the time. */
  steps: 1500,
  timeShare: 0.5,
  /** The master starts with the points of its last steps, which surround the optimal duals. */
  stepsKept: 30,
  /** The duals may at first pass their guesses by this part of their mean size (the boxstep method). */
  boxWidth: 0.02,
};

/** A decomposed model as the column generation drivers take it. */
export interface Reformulation {
  readonly master: Master;
  readonly pricer: Pricer;
  readonly problem: Decomposition<BlockPoint, Branch>;
}

/** The duals of the linear relaxation, at which the Lagrangean bound is already as good as that; zero for a large model. */
export function firstPrices(decomposition: DecompositionRun): Float64Array {
  const { run, model, relaxation } = decomposition;
  const { linkingRows } = relaxation.decomposed;
  if (model.rows.indices.length > warmStart.lpCoefficients) return new Float64Array(linkingRows.length);
  const limits = run.limits.nested(warmStart.timeShare * run.limits.remaining);
  const { duals, status, bound } = solveWhole(decomposition, { ...limits, relax: true });
  if (status === "optimal" || status === "infeasible") tighten(run, bound);
  return relaxation.pricesIn(Float64Array.from(linkingRows, (row) => duals?.[row] ?? 0));
}

/** Builds the master, and starts it from the columns and duals of a short volume ascent where blocks are fast. */
export async function reformulateBlocks(
  decomposition: DecompositionRun,
  start: Float64Array,
): Promise<Reformulation> {
  const { run, model, relaxation } = decomposition;
  const master = new Master(relaxation.decomposed);
  const pricer = new Pricer(relaxation, master, run.limits);
  const recent: (readonly BlockAnswer[])[] = [];
  const { leastFactor, patience, steps, timeShare, stepsKept } = warmStart;
  const ascent = await ascendDual(relaxation, {
    ...nestedOptions(run, timeShare * run.limits.remaining),
    start,
    leastFactor,
    patience,
    iterations: relaxation.isFast ? steps : 0,
    observe({ answers }): void {
      if (recent.push(answers) > stepsKept) recent.shift();
    },
  });
  tighten(run, ascent.bound);
  run.details.ascentBound = Number.isFinite(ascent.bound) ? run.direction * ascent.bound : null;
  run.details.ascentSteps = ascent.iterations;
  const columns = recent.flatMap((answers) =>
    answers.flatMap(({ point, isRay }, g): Column<BlockPoint> | [] =>
      point?.columns.length ? master.column(g, point, isRay) : [],
    ),
  );
  const worst = worstObjective(model);
  const problem: Reformulation["problem"] = {
    master: master.model,
    columns,
    ...(relaxation.isFast && (await guessAt(ascent, decomposition))),
    worstObjective: Number.isFinite(worst) ? worst : undefined,
    price: (prices) => pricer.price(prices, 1),
    priceFarkas: (prices) => pricer.price(prices, 0),
  };
  return { master, pricer, problem };
}

/** The master's duals at some prices: those, and for each convexity row the value of its block. */
async function guessAt(
  { prices, bound }: DualPoint,
  { relaxation }: DecompositionRun,
): Promise<Pick<Reformulation["problem"], "guess" | "stabilityCentre">> {
  const width = warmStart.boxWidth * mean(prices.map(Math.abs));
  if (!(width > 0) || !Number.isFinite(bound)) return {};
  const { answers } = await relaxation.evaluate(prices);
  const duals = [...prices, ...answers.map((answer) => answer.bound)];
  return { guess: { duals, width }, stabilityCentre: { duals, bound } };
}
