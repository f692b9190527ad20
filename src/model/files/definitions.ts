import type { DeclaredModel, Definition } from "../declared.js";
import { directionOf } from "../sparse.js";

/**
 * Files often minimise a variable t under t = q(x). The equation is not convex, but if t is free and appears nowhere
 * else, the objective presses it against one side, and the other side can go.
 */
export function findDefinitions(model: DeclaredModel): Definition[] {
  const equations = (model.quadraticRows ?? []).filter(
    ({ row }) => model.rowLower[row] === model.rowUpper[row],
  );
  if (equations.length === 0) return [];
  const uses = new Int32Array(model.cost.length);
  const forms = [model.quadratic, ...(model.quadraticRows ?? []).map(({ form }) => form)];
  const lists = [
    model.rows.indices,
    ...forms.flatMap((form) => [form?.products?.first, form?.products?.second]),
    ...(model.sets ?? []).map((set) => set.columns),
    ...(model.extrema ?? []).flatMap(({ column, operands }) => [[column], operands.indices]),
  ];
  for (const list of lists) for (const column of list ?? []) uses[column]++;
  const { starts, indices, values } = model.rows;
  return equations.flatMap(({ row }) => {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const column = indices[at];
      const pull = directionOf(model) * model.cost[column];
      const unheld = pull > 0 ? model.lower[column] === -Infinity : model.upper[column] === Infinity;
      if (uses[column] === 1 && pull !== 0 && unheld && !model.integer?.[column]) {
        return { row, column, keeps: pull * values[at] > 0 ? "lower" : "upper" };
      }
    }
    return [];
  });
}
