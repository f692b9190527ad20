import { activityRange } from "../../model/propagate.js";
import type { SparseModel } from "../../model/sparse.js";
import { reciprocalScale } from "../../solvers/scaling.js";
import { sparseVector } from "../../solvers/solver.js";
import type { Block, Structure } from "./structure.js";

/** A subproblem's cost is counted in this share of its median cost, which sets what the master's tolerance hides. */
const unitShare = 2 ** -6;

/** The cost that one unit of a subproblem's θ stands for. */
export function unitOf({ model }: Block): number {
  const sizes = model.cost.map(Math.abs).filter(Boolean).sort();
  return unitShare / reciprocalScale(sizes[sizes.length >> 1] ?? 1);
}

/** The master with a column θ for each subproblem. */
export function withEstimates({ master, blocks }: Structure, units: Float64Array): SparseModel {
  const ranges = blocks.map(({ model }, k) =>
    activityRange(sparseVector([...model.cost.keys()], model.cost), 0, model).map((end) => end / units[k]),
  );
  const integer = new Uint8Array(master.cost.length + blocks.length);
  integer.set(master.integer ?? []);
  return {
    ...master,
    cost: Float64Array.from([...master.cost, ...units]),
    lower: Float64Array.from([...master.lower, ...ranges.map(([least]) => least)]),
    upper: Float64Array.from([
      ...master.upper,
      ...ranges.map(([least, most]) => (least === most ? most : Infinity)),
    ]),
    integer,
  };
}

/** Each column at the bound at which it loosens the subproblems, or between its bounds if it pulls both ways. */
export function corePoint({ master, blocks }: Structure): Float64Array {
  const [rises, falls] = [new Uint8Array(master.cost.length), new Uint8Array(master.cost.length)];
  for (const { model, coupling, links } of blocks) {
    for (let i = 0; i < model.rowLower.length; i++) {
      for (let at = coupling.starts[i]; at < coupling.starts[i + 1]; at++) {
        const positive = coupling.values[at] > 0;
        if (model.rowUpper[i] < Infinity) (positive ? falls : rises)[coupling.indices[at]] = 1;
        if (model.rowLower[i] > -Infinity) (positive ? rises : falls)[coupling.indices[at]] = 1;
      }
    }
    for (const [at, column] of links.terms.indices.entries())
      (links.terms.values[at] > 0 ? falls : rises)[column] = 1;
  }
  return master.cost.map((_, j) => {
    const lower = master.lower[j] > -Infinity ? master.lower[j] : Math.min(0, master.upper[j]) - 1;
    const upper = master.upper[j] < Infinity ? master.upper[j] : Math.max(0, lower) + 1;
    return rises[j] === falls[j] ? (lower + upper) / 2 : rises[j] ? upper : lower;
  });
}
