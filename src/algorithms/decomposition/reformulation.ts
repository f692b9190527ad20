import { mean } from "../../collections/arrays.js";
import type { Column, Decomposition } from "../column-generation/decomposition.js";
import type { BlockAnswer } from "./blocks/block-solver.js";
import { type DecompositionRun, nestedOptions, tighten } from "./decomposition-run.js";
import { ascendDual, worstObjective } from "./dual-search.js";
import { Master } from "./master.js";
import type { BlockPoint, Branch } from "./node.js";
import { Pricer } from "./pricing.js";

const warmStart = {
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

/** Builds the master, and starts it from the columns and duals of a short volume ascent where blocks are fast. */
export async function reformulateBlocks(
  decomposition: DecompositionRun,
  start: Float64Array,
): Promise<Reformulation> {
  const { run, model, relaxation } = decomposition;
  const master = new Master(relaxation.decomposed);
  const pricer = new Pricer(relaxation, master, run.limits);
  // Identical blocks all take the same point, so their subgradients swing too far to be followed.
  const ascends = relaxation.isFast && relaxation.decomposed.groups.length > 1;
  const recent: (readonly BlockAnswer[])[] = [];
  const { leastFactor, patience, steps, timeShare, stepsKept } = warmStart;
  const ascent = await ascendDual(relaxation, {
    ...nestedOptions(run, timeShare * run.limits.remaining),
    start,
    leastFactor,
    patience,
    iterations: ascends ? steps : 0,
    observe({ answers }): void {
      if (recent.push(answers) > stepsKept) recent.shift();
    },
  });
  tighten(run, ascent.bound);
  run.details.volumeSteps = ascent.iterations;
  const columns = recent.flatMap((answers) =>
    answers.flatMap(({ point, isRay }, g): Column<BlockPoint> | [] =>
      point?.columns.length ? master.column(g, point, isRay) : [],
    ),
  );
  // The master's duals at the best prices are those, and for each convexity row the value of its block.
  const answers = ascends ? (await relaxation.evaluate(ascent.prices)).answers : recent[0];
  const stabilityCentre = Number.isFinite(ascent.bound)
    ? { duals: [...ascent.prices, ...answers.map(({ bound }) => bound)], bound: ascent.bound }
    : undefined;
  const width = warmStart.boxWidth * mean(ascent.prices.map(Math.abs));
  const worst = worstObjective(model);
  const problem: Reformulation["problem"] = {
    master: master.model,
    columns,
    stabilityCentre,
    guess: ascends && stabilityCentre && width > 0 ? { duals: stabilityCentre.duals, width } : undefined,
    worstObjective: Number.isFinite(worst) ? worst : undefined,
    price: (prices) => pricer.price(prices, 1),
    priceFarkas: (prices) => pricer.price(prices, 0),
  };
  return { master, pricer, problem };
}
