import { MatrixBuilder } from "../../model/matrix-builder.js";
import type { Model } from "../../model/model.js";
import { reformulate } from "../../model/reformulate.js";
import {
  directionOf,
  dot,
  entriesOf,
  isQuadratic,
  type SparseMatrix,
  type SparseModel,
  transpose,
} from "../../model/sparse.js";
import { checkTolerance } from "../../model/violations.js";
import { InputError } from "../../runtime/errors.js";
import { roundingTolerance, simplexTolerance } from "../../runtime/tolerances.js";
import { ModelSolution } from "../../solvers/solution.js";
import {
  basisCode,
  type Outcome,
  type Session,
  type SessionOptions,
  type Solver,
} from "../../solvers/solver.js";
import { refuseLazyRows } from "../lazy-refusal.js";
import type { BranchingRow, Column, Combination, Decision } from "./decomposition.js";

/** A column with what the master knows of it. */
interface Held<Data> {
  readonly column: Column<Data>;
  readonly key: string;
  allowed: boolean;
  /** How many of the decisions in force, from the first on, allow it. */
  passed: number;
  /** How many scans of the pool in a row it has failed. */
  misses: number;
}

/**
 * A master in a warm solver session: the model's own variables, then an artificial column for each finite side of a
 * row, then the generated columns. The rows of decisions follow the model's. Retired columns wait in a pool.
 */
export class RestrictedMaster<Data> {
  readonly direction: 1 | -1;
  readonly sparse: SparseModel;
  /** The bounds of the model's own variables under the decisions in force. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** What an artificial column costs beyond the guess at its dual. */
  penalty = 0;
  /** The largest cost of any column so far, as a yardstick for tolerances. */
  scale = 0;
  /** How many columns have been added. */
  generated = 0;

  private readonly model: Model;
  private readonly session: Session;
  private readonly ownColumns: SparseMatrix;
  private readonly artificials: Int32Array;
  private readonly guessed: number[] = [];
  private readonly indicatorRows: ReadonlySet<number>;
  private readonly first: number;
  private held: Held<Data>[] = [];
  private pool: Held<Data>[] = [];
  private readonly known = new Map<string, Held<Data>>();
  private decisions: readonly Decision<Data>[] = [];
  private branchingRows: BranchingRow<Data>[] = [];

  constructor(solver: Solver, model: Model, guess?: ArrayLike<number>) {
    refuseLazyRows(model, "Column generation");
    const declared = model.owner.declared();
    const sparse = reformulate(declared, true);
    if (isQuadratic(sparse)) throw new InputError(`The master "${model.name}" must be linear.`);
    if (sparse.sets?.length) {
      throw new InputError(
        `The master "${model.name}" has no big-M for "${sparse.sets[0].name}". Give its variables finite bounds.`,
      );
    }
    this.indicatorRows = new Set(declared.indicators?.map(({ row }) => row));
    this.model = model;
    this.sparse = sparse;
    this.direction = directionOf(sparse);
    this.ownColumns = transpose(sparse.rows, sparse.cost.length);
    this.lower = sparse.lower.slice();
    this.upper = sparse.upper.slice();
    this.scale = sparse.cost.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0);
    const entries = new MatrixBuilder();
    sparse.rowLower.forEach((lower, row) => {
      for (const sign of [1, -1]) {
        if (!Number.isFinite(sign > 0 ? lower : sparse.rowUpper[row])) continue;
        entries.add(row, sign);
        entries.close();
        this.guessed.push(Math.max(0, sign * this.direction * (guess?.[row] ?? 0)));
      }
    });
    this.session = solver.open(sparse);
    this.session.addColumns({ cost: 0, entries: entries.view() });
    this.artificials = Int32Array.from({ length: entries.count }, (_, k) => sparse.cost.length + k);
    this.first = this.session.columnCount;
  }

  /** How many generated columns the session holds. */
  get size(): number {
    return this.held.length;
  }

  setPenalty(penalty: number): void {
    this.penalty = penalty;
    const costs = this.guessed.map((dual) => this.direction * (dual + penalty));
    this.session.setCosts(this.artificials, costs);
  }

  /** Replaces the decisions in force, and lifts what `raise` has done. */
  restrict(decisions: readonly Decision<Data>[]): void {
    const { lower, upper, held, session } = this;
    const shared = sharedLength(this.decisions, decisions);
    this.decisions = decisions;
    lower.set(this.sparse.lower);
    upper.set(this.sparse.upper);
    for (const [{ column, owner, name }, low, high] of decisions.flatMap(({ bounds }) => bounds ?? [])) {
      if (owner !== this.model.owner) throw new InputError(`A decision bounds "${name}" of another model.`);
      lower[column] = Math.max(lower[column], low);
      upper[column] = Math.min(upper[column], high);
    }
    session.setBounds(Int32Array.from(lower.keys()), lower, upper);
    for (const each of held) {
      if (each.passed >= shared) each.passed = this.passes(each.column, shared);
      each.allowed = each.passed === decisions.length;
      if (each.allowed) this.known.set(each.key, each);
    }
    const uppers = held.map(({ allowed }) => (allowed ? Infinity : 0));
    session.setBounds(this.positions(), 0, uppers);
    this.replaceRows(decisions.flatMap(({ row }) => row ?? []));
  }

  /** The price of a decision's row, among duals of the present rows. */
  decisionDual({ row }: Decision<Data>, duals: Float64Array): number {
    const place = row ? this.branchingRows.indexOf(row) : -1;
    return place < 0 ? 0 : duals[this.sparse.rowLower.length + place];
  }

  /** Calls `visit` with each coefficient of a column, those in the decisions' rows included. */
  forEachEntry({ entries, data }: Column<Data>, visit: (row: number, value: number) => void): void {
    for (const [{ row }, value] of entries) visit(row, value);
    for (const [k, row] of this.branchingRows.entries())
      visit(this.sparse.rowLower.length + k, row.coefficient(data));
  }

  /** Forces a column to have at least this value. Returns false if it has left the session. */
  raise(column: Column<Data>, least: number): boolean {
    const place = this.held.findIndex((each) => each.column === column);
    if (place >= 0) this.session.setBounds(this.first + place, least, Infinity);
    return place >= 0;
  }

  /** Whether the session can use a column with the same cost and coefficients. */
  has(column: Column<Data>): boolean {
    return this.known.get(keyOf(column))?.allowed ?? false;
  }

  /** Adds the columns that it does not have yet, and returns how many. */
  add(columns: readonly Column<Data>[]): number {
    const entries = new MatrixBuilder();
    const costs: number[] = [];
    for (const column of columns) {
      this.check(column);
      const key = keyOf(column);
      if (this.known.get(key)?.allowed) continue;
      const each = { column, key, allowed: true, passed: this.decisions.length, misses: 0 };
      this.known.set(key, each);
      this.held.push(each);
      this.scale = Math.max(this.scale, Math.abs(column.cost));
      this.forEachEntry(column, (row, value) => entries.add(row, value));
      entries.close();
      costs.push(column.cost);
    }
    if (costs.length > 0) this.session.addColumns({ cost: costs, entries: entries.view() });
    this.generated += costs.length;
    return costs.length;
  }

  solve(options: SessionOptions): Outcome {
    return this.session.solve({ ...options, relax: true });
  }

  /** Solves the master in whole numbers over the columns that it has. */
  solveInteger(options: SessionOptions): Combination<Data> | undefined {
    const { session, artificials } = this;
    const basis = session.getBasis();
    session.setInteger(this.positions(), true);
    session.setBounds(artificials, 0, 0);
    const { values } = session.solve(options);
    session.setBounds(artificials, 0, Infinity);
    session.setInteger(this.positions(), false);
    if (basis) session.setBasis(basis);
    return values ? this.combination(values) : undefined;
  }

  solveWithoutArtificials(options: SessionOptions): Outcome {
    this.session.setBounds(this.artificials, 0, 0);
    const outcome = this.solve(options);
    this.session.setBounds(this.artificials, 0, Infinity);
    return outcome;
  }

  /** Whether a solution does without the artificial columns. */
  isFeasible(values: Float64Array): boolean {
    return this.artificials.every((column) => values[column] <= simplexTolerance);
  }

  /** Whether a solution satisfies the model's rows, to a tolerance that grows with the sizes of their terms. */
  meetsRows({ columns, variables }: Combination<Data>): boolean {
    const { rowLower, rowUpper } = this.sparse;
    const [activity, size] = [new Float64Array(rowLower.length), new Float64Array(rowLower.length)];
    const add = (row: number, term: number): void => {
      activity[row] += term;
      size[row] += Math.abs(term);
    };
    for (const [j, value] of variables.columns.entries())
      for (const [row, coefficient] of entriesOf(this.ownColumns, j)) add(row, coefficient * value);
    for (const { column, value } of columns)
      for (const [{ row }, coefficient] of column.entries) add(row, coefficient * value);
    return activity.every(
      (sum, row) =>
        Math.max(rowLower[row] - sum, sum - rowUpper[row]) <= checkTolerance * Math.max(1, size[row]),
    );
  }

  combination(values: Float64Array, duals?: Float64Array): Combination<Data> {
    const own = values.slice(0, this.sparse.cost.length);
    const columns = this.held.flatMap(({ column }, k) =>
      values[this.first + k] > roundingTolerance ? [{ column, value: values[this.first + k] }] : [],
    );
    return this.combine(columns, own, duals);
  }

  /** The solution with these columns and these values of the master's own variables. */
  combine(columns: Combination<Data>["columns"], own: Float64Array, duals?: Float64Array): Combination<Data> {
    let objective = own.reduce((sum, value, j) => sum + value * this.sparse.cost[j], this.sparse.offset ?? 0);
    for (const { column, value } of columns) objective += column.cost * value;
    return { objective, columns, variables: new ModelSolution(this.model.owner, { values: own, duals }) };
  }

  reducedCost(column: Column<Data>, duals: Float64Array, cost = column.cost): number {
    let reduced = cost;
    this.forEachEntry(column, (row, value) => {
      reduced -= duals[row] * value;
    });
    return reduced;
  }

  /**
   * The Lagrangean without the generated columns: the best that the rows' sides and the master's own variables come to
   * at these duals. Writes each row's slack into `slack`.
   */
  lagrangean(duals: Float64Array, slack: Float64Array): number {
    const { sparse, direction, ownColumns } = this;
    const noise = simplexTolerance * Math.min(1, this.scale);
    const best = (price: number, lower: number, upper: number): number => {
      const side = direction * price > 0 ? lower : upper;
      if (Number.isFinite(side) || Math.abs(price) > noise) return side;
      return Math.max(lower, Math.min(upper, 0));
    };
    let value = sparse.offset ?? 0;
    for (let row = 0; row < duals.length; row++) {
      const added =
        row < sparse.rowLower.length ? undefined : this.branchingRows[row - sparse.rowLower.length];
      slack[row] = best(
        duals[row],
        added?.lower ?? sparse.rowLower[row],
        added?.upper ?? sparse.rowUpper[row],
      );
      value += duals[row] * slack[row] || 0;
    }
    for (let j = 0; j < sparse.cost.length; j++) {
      const reduced = sparse.cost[j] - dot(ownColumns, j, duals);
      const level = best(reduced, this.lower[j], this.upper[j]);
      value += reduced * level || 0;
      for (let at = ownColumns.starts[j]; at < ownColumns.starts[j + 1]; at++) {
        slack[ownColumns.indices[at]] -= ownColumns.values[at] * level;
      }
    }
    return value;
  }

  /**
   * Moves to the pool the columns that are at zero and outside the basis, if they are ruled out, worse than `margin` in
   * reduced cost, or not among the `keep` best. `outcome` must be that of the latest solve.
   */
  retire({ values, reducedCosts }: Outcome, { margin, keep }: { margin: number; keep: number }): void {
    const basis = this.session.getBasis();
    if (!basis || !values || !reducedCosts) return;
    const { first, held } = this;
    const costs = reducedCosts.subarray(first).map((cost) => this.direction * cost);
    const limit = Math.min(margin, costs.toSorted()[keep] ?? Infinity);
    const leaves = held.map(
      ({ allowed }, k) =>
        basis.columns[first + k] !== basisCode.basic &&
        values[first + k] === 0 &&
        (!allowed || costs[k] > limit),
    );
    this.session.deleteColumns(this.positions().filter((_, k) => leaves[k]));
    this.session.setBasis({ ...basis, columns: basis.columns.filter((_, j) => !leaves[j - first]) });
    this.held = held.filter((_, k) => !leaves[k]);
    for (const each of held.filter((_, k) => leaves[k])) {
      if (this.known.get(each.key) === each) this.known.delete(each.key);
      this.pool.push(each);
    }
  }

  /** Takes the columns that `improves` accepts out of the pool. Others are forgotten after `life` scans. */
  recall(improves: (column: Column<Data>) => boolean, life: number): Column<Data>[] {
    const recalled: Column<Data>[] = [];
    this.pool = this.pool.filter((each) => {
      if (!improves(each.column) || !this.allows(each.column)) return ++each.misses < life;
      recalled.push(each.column);
      return false;
    });
    return recalled;
  }

  /** Names what is wrong with a column from the user. */
  check(column: Column<Data>): void {
    const refuse = (fault: string): never => {
      throw new InputError(`A column for the master "${this.model.name}" ${fault}.`);
    };
    if (!Number.isFinite(column.cost))
      refuse(`has the cost ${column.cost}. Check the data for missing values`);
    if (!Array.isArray(column.entries)) refuse("needs `entries`, a list of [constraint, coefficient]");
    for (const entry of column.entries) {
      const [row, value] = [entry?.[0], entry?.[1]];
      if (row?.owner !== this.model.owner || !(row.row < this.sparse.rowLower.length)) {
        refuse("has an entry that is not [one of the master's constraints, a coefficient]");
      }
      if (!Number.isFinite(value)) refuse(`has the coefficient ${value} in row "${row.name}"`);
      if (this.indicatorRows.has(row.row))
        refuse(`enters the indicator constraint "${row.name}". Write that row with a big-M of your own`);
    }
    if (!this.allows(column)) refuse("breaks a branching decision. The pricer must respect `decisions`");
  }

  dispose(): void {
    this.session.dispose();
  }

  /** Keeps the rows that two nodes share, and with them as much of the basis as it can. */
  private replaceRows(rows: BranchingRow<Data>[]): void {
    const { session, branchingRows: old } = this;
    const shared = sharedLength(old, rows);
    const firstChanged = this.sparse.rowLower.length + shared;
    if (shared < old.length) session.deleteRows(old.slice(shared).map((_, k) => firstChanged + k));
    this.branchingRows = rows;
    const added = rows.slice(shared);
    if (added.length === 0) return;
    const entries = new MatrixBuilder();
    for (const row of added) {
      for (const [k, { column }] of this.held.entries())
        entries.add(this.first + k, row.coefficient(column.data));
      entries.close();
    }
    const [lower, upper] = [added.map(({ lower }) => lower), added.map(({ upper }) => upper)];
    session.addRows({ lower, upper, entries: entries.view() });
  }

  private allows(column: Column<Data>): boolean {
    return this.passes(column, 0) === this.decisions.length;
  }

  /** The place of the first decision from `first` on that rules a column out, or the number of decisions. */
  private passes({ data }: Column<Data>, first: number): number {
    let place = first;
    while (place < this.decisions.length && (this.decisions[place].allows?.(data) ?? true)) place++;
    return place;
  }

  private positions(): Int32Array {
    return Int32Array.from(this.held, (_, k) => this.first + k);
  }
}

/** How many items two paths from the root have in common. */
function sharedLength<Item>(a: readonly Item[], b: readonly Item[]): number {
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  return shared;
}

/** Columns that list the same entries in another order get another key, which costs only a repeated column. */
function keyOf({ cost, entries, key: given }: Column<unknown>): string {
  if (typeof given === "string") return `key ${given}`;
  let key = `${cost}`;
  for (const [{ row }, value] of entries) key += value === 1 ? ` ${row}` : ` ${row}:${value}`;
  return key;
}
