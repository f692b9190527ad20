import { type Box, copyBox } from "../../model/propagate.js";
import { feasibilityTolerance, roundingTolerance } from "../../runtime/tolerances.js";
import { basisCode, type Outcome, type Session, type Tuning } from "../../solvers/solver.js";
import { activityOf, type Cut, type CutPool, isYoung, packRows, type Row } from "./pool.js";
import { Reduction } from "./reduction.js";
import { type CutSearch, hasWarmSimplex } from "./search.js";

/** An optimal point of the relaxation, over all columns, with the objective turned to minimisation. */
export interface Relaxed {
  readonly status: "optimal";
  readonly bound: number;
  readonly x: Float64Array;
  readonly reducedCosts: Float64Array;
  readonly outcome: Outcome;
}

/** The bound of an infeasible relaxation is `Infinity`, and that of the other two `-Infinity`. */
export type Solved =
  Relaxed | { readonly status: "infeasible" | "unbounded" | "failed"; readonly bound: number };

/** A round takes the most violated cuts of the pool: this many, and one for each continuous column. */
const cutsPerRound = 30;
/** Deleting rows costs a new factorisation, so it waits until this share of the cuts has retired. */
const retiredShare = 0.2;

/** Devex pricing. HiGHS computes steepest-edge weights anew whenever a row is added. */
const devex = { simplex_dual_edge_weight_strategy: 1 };

/** The linear program of a search: the model's rows and the cuts in use, over the columns that are not fixed. */
export class CutRelaxation {
  /** How many times it was solved. */
  solves = 0;
  readonly reduction: Reduction;
  private readonly search: CutSearch;
  private readonly pools: readonly CutPool[];
  private readonly session: Session;
  private readonly warmTuning: Tuning | undefined;
  private readonly modelRows: number;
  /** The bounds that the session holds. */
  private readonly held: Box;
  /** Each cut over the free columns, or null where the box satisfies it. */
  private readonly projected = new WeakMap<Cut, Row | null>();
  /** In the order of the session's rows. */
  private readonly loaded = new Set<Cut>();

  /** Every box that is solved must lie within `box`. Without one, the model is solved as it stands. */
  constructor(search: CutSearch, pools: readonly CutPool[], box?: Box) {
    this.search = search;
    this.pools = pools;
    const { tuning } = search.request;
    const isHighs = hasWarmSimplex(search.setting.solver, search.model);
    this.warmTuning = isHighs ? { precise: tuning?.precise, highs: { ...devex, ...tuning?.highs } } : tuning;
    this.reduction = new Reduction(search.model, box);
    const model = this.reduction.model();
    this.held = copyBox(model);
    this.modelRows = model.rowLower.length;
    this.session = search.setting.solver.open(model);
    this.add(pools.flatMap((pool) => pool.young()));
  }

  /** The model's rows and the cuts in use, over the free columns. */
  rows(): Row[] {
    return [...this.reduction.rows, ...Array.from(this.loaded, (cut) => this.rowOf(cut) as Row)];
  }

  solve(box?: Box): Solved {
    const { search, reduction } = this;
    if (box) this.moveTo(box);
    const tuning = this.solves++ > 0 ? this.warmTuning : search.request.tuning;
    const outcome = this.session.solve({ ...search.limits.nested(), relax: true, tuning });
    const { status, values, reducedCosts } = outcome;
    if (status === "infeasible") return { status, bound: Infinity };
    if (status === "unbounded") return { status, bound: -Infinity };
    if (status !== "optimal" || !values) {
      if (outcome.stoppedBy !== "finished") search.halt(outcome.stoppedBy, outcome.message);
      return { status: "failed", bound: -Infinity };
    }
    // A value that is outside its bounds by the solver's tolerance cannot be branched on.
    const { lower, upper } = this.held;
    for (let k = 0; k < values.length; k++) values[k] = Math.max(lower[k], Math.min(upper[k], values[k]));
    const none = new Float64Array(reduction.box.lower.length);
    return {
      status,
      bound: search.sign * outcome.bound,
      x: reduction.expand(values, reduction.box.lower.slice()),
      reducedCosts: reducedCosts ? reduction.expand(reducedCosts, none, search.sign) : none,
      outcome,
    };
  }

  /** Returns how many of the cuts are new to the linear program. */
  add(cuts: readonly Cut[]): number {
    const rows: Row[] = [];
    for (const cut of cuts) {
      const row = this.rowOf(cut);
      if (!row || this.loaded.has(cut)) continue;
      cut.age = 0;
      this.loaded.add(cut);
      rows.push(row);
    }
    if (rows.length > 0) this.session.addRows(packRows(rows));
    return rows.length;
  }

  /** The cuts of the pools that a point violates most, by their distance from it. The others grow older. */
  violatedInPools({ outcome }: Relaxed): Cut[] {
    const x = outcome.values as Float64Array;
    const violated: { cut: Cut; distance: number }[] = [];
    for (const { cuts } of this.pools) {
      for (const cut of cuts) {
        if (this.loaded.has(cut)) continue;
        const row = this.rowOf(cut);
        const activity = row ? activityOf(row, x) : 0;
        const excess = row ? Math.max(row.lower - activity, activity - row.upper) : 0;
        if (row && excess > noiseOf(activity)) violated.push({ cut, distance: excess / normOf(row) });
        else cut.age++;
      }
    }
    const { model, integers } = this.search;
    violated.sort((a, b) => b.distance - a.distance);
    return violated.slice(0, cutsPerRound + model.cost.length - integers.length).map(({ cut }) => cut);
  }

  /** Ages the cuts that have no dual at the latest optimum, and removes the retired ones, which leaves it optimal. */
  retireIdleCuts({ outcome: { duals } }: Relaxed): void {
    const retired = new Map<number, Cut>();
    let place = this.modelRows;
    for (const cut of this.loaded) {
      cut.age = duals?.[place] === 0 ? cut.age + 1 : 0;
      if (!isYoung(cut)) retired.set(place, cut);
      place++;
    }
    if (retired.size <= retiredShare * this.loaded.size) return;
    // Deleting a row that is not basic would cost the basis.
    const statuses = this.session.getBasis()?.rows;
    const places = [...retired.keys()].filter((row) => !statuses || statuses[row] === basisCode.basic);
    this.session.deleteRows(places);
    for (const row of places) this.loaded.delete(retired.get(row) as Cut);
  }

  dispose(): void {
    this.session.dispose();
  }

  private rowOf(cut: Cut): Row | null {
    let row = this.projected.get(cut);
    if (row === undefined) {
      const plain = this.reduction.project(cut);
      row = plain ? magnified(plain) : null;
      this.projected.set(cut, row);
    }
    return row;
  }

  private moveTo({ lower, upper }: Box): void {
    const { held } = this;
    const { columns } = this.reduction;
    const changed: number[] = [];
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      if (held.lower[k] === lower[j] && held.upper[k] === upper[j]) continue;
      held.lower[k] = lower[j];
      held.upper[k] = upper[j];
      changed.push(k);
    }
    const pick = (bounds: Float64Array): number[] => changed.map((k) => bounds[k]);
    if (changed.length > 0) this.session.setBounds(changed, pick(held.lower), pick(held.upper));
  }
}

function noiseOf(activity: number): number {
  return feasibilityTolerance + roundingTolerance * Math.abs(activity);
}

function normOf({ values }: Row): number {
  return Math.sqrt(values.reduce((total, value) => total + value * value, 0)) || 1;
}

/** A row of small coefficients is scaled up, or the simplex method would accept a point that the checker does not. */
function magnified(row: Row): Row {
  const largest = row.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (largest >= 1 || largest === 0) return row;
  const factor = 2 ** Math.ceil(-Math.log2(largest));
  const values = row.values.map((value) => factor * value);
  return { indices: row.indices, values, lower: factor * row.lower, upper: factor * row.upper };
}
