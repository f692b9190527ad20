// Files often minimise a variable t under t = q(x). The equation is not convex, but if t is free and appears nowhere
// else, the objective presses it against one side, and the other side can go.
import type { DeclaredModel, Definition } from "./declared.js";
import { directionOf, quadraticColumns } from "./sparse.js";

/** For each column, how many conditions may fail as it falls, and as it rises (Achterberg 2007). */
type Locks = Record<"down" | "up", Int32Array>;

export function findDefinitions(model: DeclaredModel): Definition[] {
  const equations = (model.quadraticRows ?? []).filter(
    ({ row }) => model.rowLower[row] === model.rowUpper[row],
  );
  if (equations.length === 0) return [];
  const locks = countLocks(model);
  const { starts, indices, values } = model.rows;
  return equations.flatMap(({ row }) => {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const column = indices[at];
      const pull = directionOf(model) * model.cost[column];
      const isAlone = locks.down[column] === 1 && locks.up[column] === 1;
      if (isAlone && pull !== 0 && movesFreely(model, locks, column, -pull))
        return { row, column, keeps: pull * values[at] > 0 ? "lower" : "upper" };
    }
    return [];
  });
}

/** Those of a model's definitions that its later changes have left valid: their slack can still be taken up at no cost. */
export function standingDefinitions(model: DeclaredModel): DeclaredModel["definitions"] {
  if (!model.definitions?.length) return model.definitions;
  const locks = countLocks(model);
  const { starts, indices, values } = model.rows;
  return model.definitions.filter(({ row, column, keeps }) => {
    const coefficient = values[indices.indexOf(column, starts[row])];
    const step = keeps === "lower" ? -coefficient : coefficient;
    return model.rowLower[row] === model.rowUpper[row] && movesFreely(model, locks, column, step);
  });
}

/** Whether nothing but its own equation opposes a move of the column in the direction of `step`. */
function movesFreely(model: DeclaredModel, locks: Locks, column: number, step: number): boolean {
  const [count, bound] =
    step > 0 ? [locks.up[column], model.upper[column]] : [locks.down[column], -model.lower[column]];
  const costs = directionOf(model) * model.cost[column] * step > 0;
  return count === 1 && bound === Infinity && !costs && !model.integer?.[column];
}

function countLocks(model: DeclaredModel): Locks {
  const [down, up] = [new Int32Array(model.cost.length), new Int32Array(model.cost.length)];
  const { starts, indices, values } = model.rows;
  for (let row = 0; row < model.rowLower.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (model.rowLower[row] > -Infinity) (values[at] > 0 ? down : up)[indices[at]]++;
      if (model.rowUpper[row] < Infinity) (values[at] > 0 ? up : down)[indices[at]]++;
    }
  }
  const lockedBothWays = [
    ...quadraticColumns(model),
    model.semiContinuous ?? [],
    ...(model.sets ?? []).map((set) => set.columns),
    ...(model.extrema ?? []).flatMap(({ column, operands }) => [[column], operands.indices]),
  ];
  for (const columns of lockedBothWays) {
    for (const column of columns) {
      down[column]++;
      up[column]++;
    }
  }
  return { down, up };
}
