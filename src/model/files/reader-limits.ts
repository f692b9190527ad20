import { directionOf, isQuadratic, type SparseModel } from "../sparse.js";

/** What the well-known solvers cannot do with a file of this model, a sentence each. SCIP reads all that we write. */
export function readerLimits(model: SparseModel, format: "lp" | "mps"): string[] {
  const quadraticRows = Boolean(model.quadraticRows?.length);
  const quadratic = isQuadratic(model);
  const notes: [applies: boolean | undefined, text: string][] = [
    [quadraticRows, "HiGHS cannot read quadratic constraints. SCIP can."],
    [
      quadratic && !quadraticRows && model.integer?.includes(1),
      "HiGHS cannot solve a quadratic objective with integer variables. SCIP can.",
    ],
    [
      Boolean(model.sets?.length),
      "HiGHS cannot read ordered sets. Bound their variables, and they are written as binaries.",
    ],
    [quadratic, "Do not give this file to cbc, which may drop quadratic terms without a word."],
    [
      format === "mps" && directionOf(model) < 0,
      "cbc needs -maximize for this file, and glpsol needs the LP format.",
    ],
  ];
  return notes.filter(([applies]) => applies).map(([, text]) => text);
}
