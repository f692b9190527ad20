import { type Box, copyBox } from "../../model/propagate.js";
import { integerColumns, type SparseModel } from "../../model/sparse.js";
import type { Limits } from "../../runtime/limits.js";
import type { Random } from "../../runtime/random.js";
import type { Status } from "../../runtime/result.js";
import { type Solver, withSession } from "../solver.js";
import { addGradient } from "./forms.js";
import { linearPart } from "./reduction.js";

/** What the heuristics know of the search that they serve. Its model is minimised. */
export interface HeuristicHost {
  readonly model: SparseModel;
  readonly limits: Limits;
  readonly best: Float64Array | undefined;
  /** The objective that a solution must beat. */
  readonly cutoff: number;
  readonly linear: Solver;
  offer(values: Float64Array): number;
  /** Searches a part of the space for a few nodes, as a model of its own, which is much smaller once reduced. */
  searchWithin(box: Box, nodeLimit: number): void;
}

/** How many integer columns a neighbourhood frees of those that a relaxation would raise, and would lower. */
const freedEachWay = 16;
const neighbourhoodNodes = 80;
/** Added to each disagreement, so that a column on which both agree is freed now and then. */
const baseWeight = 0.01;
/** The neighbourhoods that may fail in a row: one, and one more for each step of this size in the root of the nodes. */
const patienceStep = 8;
/** The nodes for filling in a start, and for HiGHS to find a point that meets the linear rows. */
const completionNodes = 50;
const linearNodes = 1000;

/** Holds the integer columns to which `values` gives a possible value, and searches briefly for the rest. */
export function complete(host: HeuristicHost, values: Float64Array): void {
  const { integer, lower, upper } = host.model;
  const box = copyBox(host.model);
  values.forEach((value, j) => {
    if (integer?.[j] && value >= lower[j] && value <= upper[j]) box.lower[j] = box.upper[j] = value;
  });
  host.searchWithin(box, completionNodes);
}

/**
 * Frees a sample of the integer columns on which the best solution and a relaxation disagree, and searches there,
 * until that has failed several times in a row, the more the larger the tree of `nodes` is. It is RINS (Danna,
 * Rothberg and Le Pape, 2005) cut to a small size.
 */
export function improve(host: HeuristicHost, relaxed: Float64Array, random: Random, nodes: number): void {
  const { model } = host;
  const integers = [...integerColumns(model)];
  if (integers.length <= 4 * freedEachWay) return;
  const patience = 1 + Math.floor(Math.sqrt(nodes) / patienceStep);
  for (let failures = 0; failures < patience && !host.limits.expired; ) {
    const { best, cutoff } = host;
    if (!best) return;
    const centre = best.map((value, j) => Math.max(model.lower[j], Math.min(model.upper[j], value)));
    const box = copyBox(model);
    for (const j of integers) box.lower[j] = box.upper[j] = centre[j];
    for (const way of [1, -1]) {
      const movable = integers.filter((j) =>
        way > 0 ? centre[j] < model.upper[j] : centre[j] > model.lower[j],
      );
      // Exponential clocks sample without replacement, in proportion to the disagreement.
      const clocks = movable.map((j) => [
        j,
        -Math.log(1 - random.next()) / (Math.max(0, way * (relaxed[j] - centre[j])) + baseWeight),
      ]);
      for (const [j] of clocks.sort((a, b) => a[1] - b[1]).slice(0, freedEachWay))
        [box.lower[j], box.upper[j]] = [model.lower[j], model.upper[j]];
    }
    host.searchWithin(box, neighbourhoodNodes);
    failures = host.cutoff === cutoff ? failures + 1 : 0;
  }
}

/** Lets HiGHS meet the linear rows, steered by the objective's gradient at a point, and completes its integers. */
export function askLinearSolver(host: HeuristicHost, near: Float64Array): Status {
  const { model } = host;
  const gradient = model.cost.slice();
  if (model.quadratic) addGradient(gradient, model.quadratic, near, 1);
  // Along a column without bounds the gradient could lead to infinity.
  const cost = gradient.map((slope, j) =>
    Number.isFinite((slope > 0 ? model.lower : model.upper)[j]) ? slope : 0,
  );
  const linear = { ...linearPart(model), cost, lower: model.lower, upper: model.upper };
  const { status, values } = withSession(host.linear, linear, (session) =>
    session.solve({ ...host.limits.nested(), solutionLimit: 1, nodeLimit: linearNodes }),
  );
  if (values) {
    host.offer(values);
    complete(host, values);
  }
  return status;
}
