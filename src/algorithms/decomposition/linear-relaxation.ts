import { MatrixBuilder } from "../../model/matrix-builder.js";
import { type SparseModel, transpose } from "../../model/sparse.js";
import { withSession } from "../../solvers/solver.js";
import { type DecompositionRun, tighten } from "./decomposition-run.js";
import type { Decomposed } from "./structure/groups.js";

/** The linear relaxation is solved if it has at most this many coefficients, in at most this share of the time. */
const effort = { coefficients: 100_000, timeShare: 0.5 };

/** The duals of the linear relaxation, at which the Lagrangean bound is already as good as that; zero for a large model. */
export function firstPrices({ run, solver, relaxation }: DecompositionRun): Float64Array {
  const { decomposed } = relaxation;
  const { groups, master, linkingRows } = decomposed;
  const size = [master, ...groups].reduce(
    (sum, { model, links }) => sum + model.rows.indices.length + links.indices.length,
    0,
  );
  if (size > effort.coefficients) return new Float64Array(linkingRows.length);
  const { duals, status, bound } = withSession(solver, aggregated(decomposed), (session) =>
    session.solve(run.limits.nested(effort.timeShare * run.limits.remaining)),
  );
  if (status === "optimal" || status === "infeasible") tighten(run, bound);
  return relaxation.pricesIn(duals ?? new Float64Array(linkingRows.length));
}

/** The linear relaxation with the linking rows first. By symmetry, one block of each group can stand for all of them. */
function aggregated({ model, linkingRows, groups, master }: Decomposed): SparseModel {
  const parts = [
    { ...master, count: 1 },
    ...groups.map((group) => ({ ...group, count: group.copies.length })),
  ];
  const columns = new MatrixBuilder();
  let rowCount = linkingRows.length;
  for (const { model: part, links, count } of parts) {
    const own = transpose(part.rows, part.cost.length);
    for (let j = 0; j < part.cost.length; j++) {
      for (let at = links.starts[j]; at < links.starts[j + 1]; at++)
        columns.add(links.indices[at], count * links.values[at]);
      for (let at = own.starts[j]; at < own.starts[j + 1]; at++)
        columns.add(rowCount + own.indices[at], own.values[at]);
      columns.close();
    }
    rowCount += part.rowLower.length;
  }
  const joined = (field: "lower" | "upper" | "rowLower" | "rowUpper"): number[] =>
    parts.flatMap((part) => [...part.model[field]]);
  const sides = (field: "rowLower" | "rowUpper"): Float64Array =>
    Float64Array.from([...Array.from(linkingRows, (row) => model[field][row]), ...joined(field)]);
  return {
    offset: model.offset,
    cost: Float64Array.from(
      parts.flatMap((part) => Array.from(part.model.cost, (cost) => part.count * cost)),
    ),
    lower: Float64Array.from(joined("lower")),
    upper: Float64Array.from(joined("upper")),
    rowLower: sides("rowLower"),
    rowUpper: sides("rowUpper"),
    rows: transpose(columns.view(), rowCount),
  };
}
