import { InputError } from "../runtime/errors.js";
import type { DeclaredModel, Extremum, Indicator } from "./declared.js";
import { Draft } from "./draft.js";
import { columnName, rowName, withNames } from "./names.js";
import { activityRange, type Box, Propagator } from "./propagate.js";
import { directionOf, type OrderedSet, type QuadraticForm, type SparseModel } from "./sparse.js";

/** Σ coefficient × column, as pairs. */
type Entries = (readonly [column: number, coefficient: number])[];

/** A binary column and the value at which it switches a condition on. */
type Switch = Pick<Indicator, "column" | "value">;

/** A larger big-M would turn the solver's tolerance on a binary into a visible error. */
const largestBigM = 1e9;

/**
 * Writes semi-continuous columns, indicators, ordered sets and extrema with binaries and big-M rows.
 * The declared columns and rows keep their places, and the helpers follow them. Where the rows are `unfinished`,
 * as columns are yet to join them, they imply no bounds.
 */
export function reformulate(declared: DeclaredModel, unfinished = false): SparseModel {
  const { semiContinuous, indicators, extrema, definitions, sets, allowBranching: _, ...plain } = declared;
  const parts = [semiContinuous, indicators, extrema, definitions, sets];
  return parts.some((part) => part?.length)
    ? { ...plain, ...new Reformulation(declared, unfinished).build() }
    : plain;
}

class Reformulation {
  private readonly model: DeclaredModel;
  private readonly draft: Draft;
  /** The declared bounds, with those that the rows imply in place of infinite ones. */
  private readonly box: Box;
  private readonly newColumns: string[] = [];
  private readonly newRows: string[] = [];
  private readonly branched: OrderedSet[] = [];

  constructor(model: DeclaredModel, unfinished: boolean) {
    this.model = model;
    this.draft = new Draft(model);
    const { lower, upper, rowLower, rowUpper } = this.draft;
    for (const column of model.semiContinuous ?? []) {
      const empty = model.lower[column] > model.upper[column];
      lower.data[column] = empty ? 0 : Math.min(0, model.lower[column]);
      upper.data[column] = empty ? 0 : Math.max(0, model.upper[column]);
    }
    for (const { row } of model.indicators ?? [])
      [rowLower.data[row], rowUpper.data[row]] = [-Infinity, Infinity];
    for (const { row, keeps } of model.definitions ?? []) {
      if (keeps === "lower") rowUpper.data[row] = Infinity;
      else rowLower.data[row] = -Infinity;
    }
    this.box = this.impliedBox(unfinished);
  }

  build(): SparseModel {
    const { model } = this;
    for (const column of model.semiContinuous ?? []) this.addSemiContinuous(column);
    for (const indicator of model.indicators ?? []) this.addIndicator(indicator);
    for (const set of model.sets ?? []) this.addSet(set);
    if (model.extrema?.length) this.addExtrema(model.extrema);
    return {
      ...this.draft.build(),
      sets: this.branched,
      columnNames: withNames(model.columnNames, model.cost.length, this.newColumns),
      rowNames: withNames(model.rowNames, model.rowLower.length, this.newRows),
    };
  }

  private impliedBox(unfinished: boolean): Box {
    const system = this.draft.build();
    for (const { row } of system.quadraticRows ?? [])
      [system.rowLower[row], system.rowUpper[row]] = [-Infinity, Infinity];
    const box = { lower: system.lower.slice(), upper: system.upper.slice() };
    const feasible = unfinished || new Propagator(system, system.cost.length, true).propagate(system);
    for (let j = 0; j < box.lower.length; j++) {
      // Where the rows alone are infeasible, any big-M is right.
      if (box.lower[j] === -Infinity) box.lower[j] = feasible ? system.lower[j] : Math.min(0, box.upper[j]);
      if (box.upper[j] === Infinity) box.upper[j] = feasible ? system.upper[j] : Math.max(0, box.lower[j]);
    }
    for (const { column, sign, operands, constants } of this.model.extrema ?? []) {
      const pick = sign > 0 ? Math.max : Math.min;
      const ranges = Array.from(constants, (constant, k) =>
        activityRange(operands, k, box).map((end) => end + constant),
      );
      const [least, most] = ranges.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
      box.lower[column] = Math.max(box.lower[column], least);
      box.upper[column] = Math.min(box.upper[column], most);
    }
    return box;
  }

  private addSemiContinuous(column: number): void {
    const [lower, upper] = [this.model.lower[column], this.model.upper[column]];
    if (lower > upper || (lower <= 0 && upper >= 0)) return;
    const name = columnName(this.model, column);
    const subject = `The semi-continuous variable "${name}"`;
    const on = this.addColumn(`${name}~on`, 1, true);
    const sign = lower > 0 ? 1 : -1;
    this.addRow(
      `${name}~least`,
      [
        [column, sign],
        [on, -(sign > 0 ? lower : -upper)],
      ],
      0,
      Infinity,
    );
    this.addImplication(`${name}~most`, subject, { column: on, value: 0 }, [[column, sign]], 0);
  }

  private addIndicator(indicator: Indicator): void {
    const { model } = this;
    const { row } = indicator;
    const name = rowName(model, row);
    const subject = `The indicator constraint "${name}"`;
    const entries = entriesOf(model.rows, row);
    this.addImplication(`${name}~upper`, subject, indicator, entries, model.rowUpper[row]);
    this.addImplication(`${name}~lower`, subject, indicator, negate(entries), -model.rowLower[row]);
  }

  /** Binary k lets members k to k + type − 1 be non-zero, and at most one binary is on. */
  private addSet(set: OrderedSet): void {
    const { name, type, columns } = set;
    const { lower, upper } = this.box;
    if (columns.length <= type) return;
    const unbounded = columns.find((column) => Math.max(-lower[column], upper[column]) > largestBigM);
    if (unbounded !== undefined) {
      this.requireBranching(`The ordered set "${name}"`, unbounded);
      this.branched.push(set);
      return;
    }
    const windows = columns.slice(type - 1).map((_, k) => this.addColumn(`${name}~on${k}`, 1, true));
    this.addRow(
      `${name}~one`,
      windows.map((window) => [window, 1]),
      -Infinity,
      1,
    );
    columns.forEach((column, k) => {
      const covering = windows.slice(Math.max(0, k - type + 1), k + 1);
      const entries = (bound: number): Entries => [
        [column, 1],
        ...covering.map((window) => [window, -bound] as const),
      ];
      if (upper[column] > 0) this.addRow(`${name}~upper${k}`, entries(upper[column]), -Infinity, 0);
      if (lower[column] < 0) this.addRow(`${name}~lower${k}`, entries(lower[column]), 0, Infinity);
    });
  }

  /** A maximum is at least each operand. It needs binaries only if something gains from its being larger. */
  private addExtrema(extrema: readonly Extremum[]): void {
    const gains = new Gains(this.draft, this.model);
    for (const { column, sign, operands, constants } of extrema.toReversed()) {
      const name = columnName(this.model, column);
      const exact = gains.from(column, sign);
      const choices: Entries = [];
      constants.forEach((constant, k) => {
        const operand = entriesOf(operands, k);
        const excess: Entries = [[column, sign], ...(sign > 0 ? negate(operand) : operand)];
        this.addRow(`${name}~bound${k}`, excess, sign * constant, Infinity);
        gains.addRow(excess, sign * constant, exact ? 0 : Infinity);
        if (!exact) return;
        const chosen = this.addColumn(`${name}~is${k}`, 1, true);
        const subject = `"${name}", which is used where it is not convex,`;
        this.addImplication(
          `${name}~equal${k}`,
          subject,
          { column: chosen, value: 1 },
          excess,
          sign * constant,
        );
        choices.push([chosen, 1]);
      });
      if (exact) this.addRow(`${name}~one`, choices, 1, 1);
    }
  }

  /** entries ≤ limit whenever the switch is on. */
  private addImplication(name: string, subject: string, on: Switch, entries: Entries, limit: number): void {
    if (limit === Infinity) return;
    const terms = entries.map(
      ([column, value]) => value * (value > 0 ? this.box.upper : this.box.lower)[column],
    );
    const bigM = terms.reduce((total, term) => total + term, 0) - limit;
    if (bigM <= 0) return;
    if (bigM <= largestBigM || entries.length === 0) {
      const term = [on.column, on.value ? bigM : -bigM] as const;
      this.addRow(name, [...entries, term], -Infinity, limit + on.value * bigM);
      return;
    }
    const largest = terms.reduce((best, term, k) => (term > terms[best] ? k : best), 0);
    this.requireBranching(subject, entries[largest][0]);
    const excess = this.addColumn(`${name}~excess`, Infinity, false);
    this.addRow(name, [...entries, [excess, -1]], -Infinity, limit);
    const active = on.value ? on.column : this.addColumn(`${name}~off`, 1, true);
    if (!on.value)
      this.addRow(
        `${name}~off`,
        [
          [on.column, 1],
          [active, 1],
        ],
        1,
        1,
      );
    this.branched.push({ name, type: 1, columns: [excess, active] });
  }

  private requireBranching(subject: string, column: number): void {
    if (this.model.allowBranching) return;
    throw new InputError(
      `${subject} needs a big-M, but neither its bounds nor the rows keep "${columnName(this.model, column)}" ` +
        "within 1e9. Give that variable finite bounds, or create the model with { allowBranching: true }.",
    );
  }

  private addColumn(name: string, upper: number, integer: boolean): number {
    this.newColumns.push(name);
    return this.draft.addColumn(0, upper, integer);
  }

  private addRow(name: string, entries: Entries, lower: number, upper: number): void {
    this.newRows.push(name);
    for (const [column, value] of entries) this.draft.rows.add(column, value);
    this.draft.closeRow(lower, upper);
  }
}

/** For each column, whether the objective or some constraint could gain from a rise, and from a fall. */
class Gains {
  private readonly rise = new Set<number>();
  private readonly fall = new Set<number>();

  constructor(draft: Draft, model: DeclaredModel) {
    const rows = draft.rows.view();
    for (let row = 0; row < draft.rowCount; row++) {
      this.addRow(entriesOf(rows, row), draft.rowLower.data[row], draft.rowUpper.data[row]);
    }
    model.cost.forEach((cost, column) => {
      if (directionOf(model) * cost < 0 || model.lower[column] > -Infinity) this.rise.add(column);
      if (directionOf(model) * cost > 0 || model.upper[column] < Infinity) this.fall.add(column);
    });
    const forms = [model.quadratic, ...(model.quadraticRows ?? []).map(({ form }) => form)];
    for (const columns of [...forms.flatMap(columnsOf), ...(model.sets ?? []).map((set) => set.columns)]) {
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

function columnsOf(form: QuadraticForm | undefined): Iterable<number>[] {
  return form ? [form.squares.indices, form.products?.first ?? [], form.products?.second ?? []] : [];
}

function entriesOf({ starts, indices, values }: SparseModel["rows"], k: number): Entries {
  return Array.from(indices.subarray(starts[k], starts[k + 1]), (column, at) => [
    column,
    values[starts[k] + at],
  ]);
}

function negate(entries: Entries): Entries {
  return entries.map(([column, value]) => [column, -value]);
}
