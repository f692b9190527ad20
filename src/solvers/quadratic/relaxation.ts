import { MatrixBuilder } from "../../model/buffers.js";
import type { Box } from "../../model/propagate.js";
import { dot, type SparseModel } from "../../model/sparse.js";
import { ActiveSet, type Effort, type Ending } from "./active-set.js";
import { type Curvature, curvatureOf } from "./curvature.js";
import { CurvedRow, type Cut } from "./curved-row.js";
import type { SavedBasis } from "./kkt-basis.js";
import { assemble, type WeightedCurvature } from "./kkt-system.js";
import { chooseUnits, type Units } from "./units.js";

/** What stands in for the quadratic rows: tangent planes, and a multiple of each row in the objective. */
interface Approximation {
  readonly cuts: readonly Cut[];
  readonly multipliers: readonly number[];
}

/** A start that is small, and costs a factorisation to take up. */
export interface WarmStart extends Approximation {
  /** The value at which each column, row and cut is held, or NaN where it is basic. */
  readonly held: Float64Array;
}

/** A start that costs next to nothing while the search stays below it. */
export interface HotStart extends Approximation {
  readonly engine: ActiveSet;
  readonly basis: SavedBasis;
}

interface RelaxationSetup {
  /** A relaxation of the same model, to whose objective `extra` is added. */
  readonly base?: Relaxation;
  readonly extra?: Curvature;
  /** Cuts the set-up short, at the price of slower solves. */
  readonly expired?: () => boolean;
}

/** What cancellation may add to a computed objective, relative to its terms: some units in the last place. */
const cancellation = 2e-15;
const mostRounds = 400;

/**
 * The continuous relaxation of a model that is minimised, over a changing box.
 *
 * A quadratic row q ≤ 0 is replaced by tangent planes, and μq is added to the objective. That is a relaxation for
 * any μ ≥ 0, so every round gives a bound. With μ just under the row's dual, the objective has the curvature of the
 * Lagrangean, and a few planes do what would take thousands alone.
 */
export class Relaxation {
  readonly units: Units;
  readonly objective: readonly Curvature[];
  /** The last solution, within its box. */
  readonly x: Float64Array;
  /** The error of a computed objective. It matters where the optimum is tiny beside the terms that make it up. */
  readonly noise: number;
  /** It allows for the noise. */
  bound = -Infinity;
  private readonly model: SparseModel;
  private readonly curved: readonly CurvedRow[];
  private approximation: Approximation;
  private engine: ActiveSet;

  constructor(model: SparseModel, { base, extra, expired }: RelaxationSetup = {}) {
    this.model = model;
    this.x = new Float64Array(model.cost.length);
    const objective = base?.objective[0] ?? curvatureOf(model.quadratic, model.cost, model.offset, expired);
    this.objective = extra ? [objective, extra] : [objective];
    this.curved =
      base?.curved ?? (model.quadraticRows ?? []).map((row) => new CurvedRow(model, row, expired));
    this.units =
      base?.units ??
      chooseUnits(
        model,
        objective,
        this.curved.map((row) => row.curvature),
      );
    this.noise = cancellation * Math.max(this.units.objective, Math.abs(objective.constant));
    for (const row of this.curved) row.calibrate(this.units.columns);
    this.approximation = { cuts: [], multipliers: this.curved.map(() => 0) };
    this.engine = this.build(this.approximation);
    const { cost, columnCount } = this.engine.system;
    this.load((pair) => {
      if (pair >= columnCount) return NaN;
      const [lower, upper] = [model.lower[pair], model.upper[pair]];
      const flat = objective.hessian.starts[pair] === objective.hessian.starts[pair + 1];
      if (flat && cost[pair] < 0 && upper < Infinity) return upper;
      return flat && lower > -Infinity ? lower : Math.max(lower, Math.min(upper, 0));
    });
  }

  /** "optimal" after an effort that is not `exact` may leave quadratic rows a little violated. */
  solve(box: Box, effort: Effort): Ending {
    this.bound = -Infinity;
    for (let round = 0; round < mostRounds; round++) {
      const ending = this.solveApproximation(box, effort);
      if (this.curved.length === 0) return ending;
      if (ending !== "optimal" && ending !== "unbounded") return ending;
      if (this.bound >= effort.cutoff) return "cutoff";
      if (ending === "optimal" && (effort.steps !== undefined || (!effort.exact && round >= 8)))
        return ending;
      const next = ending === "optimal" ? this.refine(effort.exact === true) : this.blockRay();
      if (!next) return ending;
      if (effort.expired()) return "unfinished";
      this.switchTo(next);
    }
    return "failed";
  }

  reducedCost(column: number): number {
    return this.dualOf(column);
  }

  /** The last solution's value under the present approximation, to which its reduced costs belong. */
  get value(): number {
    return this.engine.bound - this.noise;
  }

  activity(row: number): number {
    const pair = this.x.length + row;
    return this.engine.basis.values[pair] * this.engine.system.units[pair];
  }

  duals(): Float64Array {
    const duals = this.model.rowLower.map((_, row) => this.dualOf(this.x.length + row));
    for (const [k, dual] of this.curvedDuals().entries())
      duals[this.curved[k].row] = -this.curved[k].sign * dual;
    return duals;
  }

  save(): HotStart {
    const { cuts, multipliers } = this.approximation;
    return { cuts, multipliers, engine: this.engine, basis: this.engine.basis.save() };
  }

  restore(start: HotStart | WarmStart): void {
    if ("engine" in start) {
      this.engine = start.engine;
      this.engine.basis.restore(start.basis);
    } else {
      const { cuts, multipliers } = this.approximation;
      if (this.curved.length > 0 && (cuts !== start.cuts || multipliers !== start.multipliers))
        this.engine = this.build(start);
      this.load((pair) => start.held[pair]);
    }
    this.approximation = start;
  }

  private dualOf(pair: number): number {
    const { basis, system } = this.engine;
    if (basis.places[pair] >= 0) return 0;
    return (basis.values[basis.size + pair] * system.objectiveUnit) / system.units[pair];
  }

  private cutDual(k: number): number {
    return -this.dualOf(this.x.length + this.model.rowLower.length + k);
  }

  private curvedDuals(): number[] {
    const duals = [...this.approximation.multipliers];
    for (const [k, { curved }] of this.approximation.cuts.entries())
      duals[curved] += Math.max(0, this.cutDual(k));
    return duals;
  }

  private solveApproximation({ lower, upper }: Box, effort: Effort): Ending {
    const { system, basis } = this.engine;
    const { x } = this;
    for (let j = 0; j < x.length; j++) {
      system.lower[j] = lower[j] / system.units[j];
      system.upper[j] = upper[j] / system.units[j];
    }
    const ending = this.engine.solve({ ...effort, cutoff: effort.cutoff + 2 * this.noise });
    this.bound = Math.max(this.bound, this.value);
    for (let j = 0; j < x.length; j++)
      x[j] = Math.max(lower[j], Math.min(upper[j], basis.values[j] * system.units[j]));
    return ending;
  }

  /** The next approximation, or nothing if the solution meets the quadratic rows and leaves no duality gap. */
  private refine(exact: boolean): Approximation | undefined {
    const { cuts, multipliers } = this.approximation;
    const duals = this.curvedDuals();
    const allowedGap = (exact ? 1e-9 : 1e-5) * Math.max(Math.abs(this.value), 1e-4 * this.units.objective);
    const added: Cut[] = [];
    let settled = true;
    const next = this.curved.map((row, k) => {
      const { excess, size } = row.measure(this.x);
      const violated = excess > (exact ? 2e-8 : 1e-5) * size;
      const overpriced = -excess * multipliers[k] > allowedGap / this.curved.length && -excess > 1e-10 * size;
      if (violated || overpriced) added.push(row.tangent(k, this.x));
      settled &&= !violated && !overpriced;
      if (overpriced) return multipliers[k] * (-excess > 0.2 * size ? 0.1 : 0.7);
      return Math.max(multipliers[k], 0.9 * duals[k]);
    });
    if (settled) return undefined;
    const recent = cuts.length - 6 * this.curved.length;
    const kept = cuts.filter((_, k) => k >= recent || this.cutDual(k) !== 0);
    return { cuts: [...kept, ...added], multipliers: next };
  }

  /** An approximation under which the last ray is no ray, or nothing if it is one of the model itself. */
  private blockRay(): Approximation | undefined {
    const { cuts, multipliers } = this.approximation;
    const ray = this.engine.ray as Float64Array;
    const added = this.curved.flatMap((row, k) => row.tangentAcross(k, this.x, ray) ?? []);
    if (added.length > 0) return { cuts: [...cuts, ...added], multipliers };
    const { linear, squares, weights, constants } = this.objective[0];
    let slope = linear.reduce((total, cost, j) => total + cost * ray[j], 0);
    for (let k = 0; k < weights.length; k++) slope += 2 * weights[k] * constants[k] * dot(squares, k, ray);
    if (slope < -1e-9 * this.units.objective || multipliers.every((multiplier) => multiplier === 0))
      return undefined;
    return { cuts, multipliers: multipliers.map((multiplier) => multiplier / 2) };
  }

  private switchTo(next: Approximation): void {
    const { held, cuts } = cool(this.save());
    const firstCut = held.length - cuts.length;
    this.engine = this.build(next);
    this.approximation = next;
    this.load((pair) => {
      if (pair < firstCut) return held[pair];
      const k = cuts.indexOf(next.cuts[pair - firstCut]);
      return k < 0 ? NaN : held[firstCut + k];
    });
  }

  private load(held: (pair: number) => number): void {
    const { firstSquare, lower, units } = this.engine.system;
    this.engine.basis.load((pair) => (pair < firstSquare ? held(pair) / units[pair] : lower[pair]));
  }

  private build({ cuts, multipliers }: Approximation): ActiveSet {
    const { model } = this;
    const objective: WeightedCurvature[] = this.objective.map((curvature) => [curvature, 1]);
    if (this.curved.length === 0) return new ActiveSet(assemble(model, objective, this.units));
    const rows = new MatrixBuilder(model.rows);
    for (const cut of cuts) rows.append(cut.gradient);
    const rowLower = Float64Array.from([...model.rowLower, ...cuts.map(() => -Infinity)]);
    const rowUpper = Float64Array.from([...model.rowUpper, ...cuts.map((cut) => cut.limit)]);
    for (const [k, { row, curvature }] of this.curved.entries()) {
      [rowLower[row], rowUpper[row]] = [-Infinity, Infinity];
      if (multipliers[k] > 0) objective.push([curvature, multipliers[k]]);
    }
    return new ActiveSet(assemble({ rows: rows.view(), rowLower, rowUpper }, objective, this.units));
  }
}

/** The small form of a start. */
export function cool(start: HotStart | WarmStart): WarmStart {
  if (!("engine" in start)) return start;
  const { units, firstSquare } = start.engine.system;
  const held = new Float64Array(firstSquare);
  for (let pair = 0; pair < firstSquare; pair++) held[pair] = start.basis.values[pair] * units[pair];
  for (const variable of start.basis.head) if (variable < firstSquare) held[variable] = NaN;
  return { held, cuts: start.cuts, multipliers: start.multipliers };
}
