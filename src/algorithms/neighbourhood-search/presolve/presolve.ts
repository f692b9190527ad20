import type { SparseModel } from "../../../model/sparse.js";
import { aggregatePairs, fixUnlocked } from "./column-rules.js";
import { mergeParallelRows } from "./parallel-rows.js";
import { applyRows } from "./row-rules.js";
import { type Presolved, WorkingModel } from "./working-model.js";

const mostRounds = 20;
/** Rounds go on while they change this share of the rows and columns. */
const leastProgress = 0.005;

/**
 * A smaller minimisation with the same optimum as a linear model, or nothing if that has no solution. The columns that
 * are left of any solution are a solution that is no worse. It works to tolerances, and so serves heuristics only.
 * Where an answer must be a proof, or a model has squares, sets or lazy rows, `reduce` takes its place.
 */
export function presolve(model: SparseModel): Presolved | undefined {
  const working = new WorkingModel(model);
  working.compact();
  for (let round = 0; round < mostRounds && !working.infeasible; round++) {
    const { entryCount } = working;
    working.changes = 0;
    applyRows(working);
    fixUnlocked(working);
    working.compact();
    // The dearer rules wait until the cheap ones no longer halve the model.
    if (2 * working.entryCount < entryCount) continue;
    mergeParallelRows(working);
    aggregatePairs(working);
    working.compact();
    if (working.changes <= leastProgress * (working.rowCount + working.open.length)) break;
  }
  return working.infeasible ? undefined : working.build();
}
