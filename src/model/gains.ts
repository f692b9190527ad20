import type { DeclaredModel, Extremum } from "./declared.js";
import type { Draft } from "./draft.js";
import { activityRange, type Box } from "./propagate.js";
import { directionOf, type Entries, entriesOf, quadraticColumns } from "./sparse.js";

/** The least and the greatest value that an extremum's operands can give it. */
export function extremumRange({ sign, operands, constants }: Extremum, box: Box): [number, number] {
  const pick = sign > 0 ? Math.max : Math.min;
  const ranges = Array.from(constants, (constant, k) =>
    activityRange(operands, k, box).map((end) => end + constant),
  );
  // Of an expression and its negative, the greater is never below 0.
  const [first, second] = [0, constants.length - 1].map((k) => entriesOf(operands, k));
  const opposed =
    constants[0] === -constants[constants.length - 1] &&
    first.length === second.length &&
    first.every(([column, value], k) => second[k][0] === column && second[k][1] === -value);
  if (opposed) ranges.push([0, 0]);
  const [least, most] = ranges.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
  return [least, most];
}

/**
 * For each column, whether the objective or some constraint could gain from a rise, and from a fall. These are its
 * down-locks and up-locks (Achterberg 2007), with the objective counted as a row.
 */
export class Gains {
  private readonly rise = new Set<number>();
  private readonly fall = new Set<number>();

  constructor(draft: Draft, model: DeclaredModel, box: Box) {
    const rows = draft.rows.view();
    for (let row = 0; row < draft.rowCount; row++) {
      this.addRow(entriesOf(rows, row), draft.rowLower.data[row], draft.rowUpper.data[row]);
    }
    model.cost.forEach((cost, column) => {
      const discrete = model.integer?.[column] === 1;
      if (discrete || directionOf(model) * cost < 0) this.rise.add(column);
      if (discrete || directionOf(model) * cost > 0) this.fall.add(column);
    });
    for (const column of model.semiContinuous ?? []) this.addRow([[column, 1]], 0, 0);
    // A file gives a maximum the lower bound 0 unless it says otherwise, and mostly its operands do as much.
    for (const extremum of model.extrema ?? []) {
      const [least, most] = extremumRange(extremum, box);
      if (model.lower[extremum.column] > least) this.rise.add(extremum.column);
      if (model.upper[extremum.column] < most) this.fall.add(extremum.column);
    }
    for (const columns of [...quadraticColumns(model), ...(model.sets ?? []).map((set) => set.columns)]) {
      for (const column of columns) this.addRow([[column, 1]], 0, 0);
    }
  }

  addRow(entries: Entries, lower: number, upper: number): void {
    for (const [column, value] of entries) {
      if (lower > -Infinity) (value > 0 ? this.rise : this.fall).add(column);
      if (upper < Infinity) (value > 0 ? this.fall : this.rise).add(column);
    }
  }

  from(column: number, sign: number): boolean {
    return (sign > 0 ? this.rise : this.fall).has(column);
  }
}
