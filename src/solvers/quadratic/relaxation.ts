import { inner } from "../../collections/arrays.js";
import { MatrixBuilder } from "../../model/matrix-builder.js";
import type { Box } from "../../model/propagate.js";
import { dot, type SparseModel } from "../../model/sparse.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import { ActiveSet, type SolveLimits, type Termination } from "./active-set.js";
import { type ConvexQuadratic, toConvexQuadratic } from "./convex-quadratic.js";
import type { SavedBasis } from "./kkt-basis.js";
import { assemble, type WeightedQuadratic } from "./kkt-system.js";
import { type Cut, QuadraticConstraint } from "./quadratic-constraint.js";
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
  readonly activeSet: ActiveSet;
  readonly basis: SavedBasis;
}

interface RelaxationSetup {
  /** A relaxation of the same model, to whose objective `extra` is added. */
  readonly base?: Relaxation;
  readonly extra?: ConvexQuadratic;
  /** Cuts the set-up short, at the price of slower solves. */
  readonly expired?: () => boolean;
}

/** What cancellation may add to a computed objective, relative to its terms: some units in the last place. */
const cancellation = 2e-15;

/** How the tangent planes are refined. Violations are relative to the size of a row's terms. */
const tangents = {
  mostRounds: 400,
  /** A node of the tree needs only a bound, and gets this many rounds. */
  nodeRounds: 8,
  /** The violation and the relative duality gap that are left in an answer, and at a node. */
  exact: { violation: 2e-8, gap: 1e-9 },
  rough: { violation: 1e-5, gap: 1e-5 },
  /** The gap is relative to the objective, or to this share of a typical term if that is more. */
  leastObjective: 1e-4,
  /** A plane is met more closely than the row must be, but not below what the scaled arithmetic resolves. */
  planeTolerance: 5e-9,
  leastTolerance: 1e-15,
  /** A row with less slack than this is tight, and with more than `farSlack` far from it. */
  leastSlack: 1e-10,
  farSlack: 0.2,
  /** A multiplier rises to this share of its row's dual. Where it leaves slack, it is cut by one of two factors. */
  dualShare: 0.9,
  nearFactor: 0.7,
  farFactor: 0.1,
  /** The newest planes of each row are kept even while they do not bind. */
  keptPlanes: 6,
} as const;

/**
 * The continuous relaxation of a model that is minimised, over a changing box.
 *
 * A quadratic row q ≤ 0 is replaced by tangent planes, and μq is added to the objective. That is a relaxation for
 * any μ ≥ 0, so every round gives a bound. With μ just under the row's dual, the objective has the curvature of the
 * Lagrangean, and a few planes do what would take thousands alone.
 */
export class Relaxation {
  readonly units: Units;
  readonly objective: readonly ConvexQuadratic[];
  /** The last solution, within its box. */
  readonly x: Float64Array;
  /** The error of a computed objective. It matters where the optimum is tiny beside the terms that make it up. */
  readonly noise: number;
  /** It allows for the noise. */
  bound = -Infinity;
  private readonly model: SparseModel;
  private readonly constraints: readonly QuadraticConstraint[];
  private approximation: Approximation;
  private activeSet: ActiveSet;

  constructor(model: SparseModel, { base, extra, expired }: RelaxationSetup = {}) {
    this.model = model;
    this.x = new Float64Array(model.cost.length);
    const objective =
      base?.objective[0] ?? toConvexQuadratic(model.quadratic, model.cost, model.offset, expired);
    this.objective = extra ? [objective, extra] : [objective];
    this.constraints =
      base?.constraints ??
      (model.quadraticRows ?? []).map((row) => new QuadraticConstraint(model, row, expired));
    this.units =
      base?.units ??
      chooseUnits(
        model,
        objective,
        this.constraints.map((row) => row.quadratic),
      );
    this.noise = cancellation * Math.max(this.units.objective, Math.abs(objective.constant));
    for (const row of this.constraints) row.calibrate(this.units.columns);
    this.approximation = { cuts: [], multipliers: this.constraints.map(() => 0) };
    this.activeSet = this.build(this.approximation);
    const { cost, columnCount } = this.activeSet.system;
    this.load((pair) => {
      if (pair >= columnCount) return NaN;
      const [lower, upper] = [model.lower[pair], model.upper[pair]];
      const flat = objective.hessian.starts[pair] === objective.hessian.starts[pair + 1];
      if (flat && cost[pair] < 0 && upper < Infinity) return upper;
      return flat && lower > -Infinity ? lower : Math.max(lower, Math.min(upper, 0));
    });
  }

  /** "optimal" after an effort that is not `exact` may leave quadratic rows a little violated. */
  solve(box: Box, limits: SolveLimits): Termination {
    this.bound = -Infinity;
    for (let round = 0; round < tangents.mostRounds; round++) {
      const termination = this.solveApproximation(box, limits);
      if (this.constraints.length === 0) return termination;
      if (termination !== "optimal" && termination !== "unbounded") return termination;
      if (this.bound >= limits.cutoff) return "cutoff";
      if (
        termination === "optimal" &&
        (limits.steps !== undefined || (!limits.exact && round >= tangents.nodeRounds))
      )
        return termination;
      const next = termination === "optimal" ? this.refine(limits.exact === true) : this.blockRay();
      if (!next) return termination;
      if (limits.expired()) return "unfinished";
      this.switchTo(next);
    }
    return "failed";
  }

  reducedCost(column: number): number {
    return this.dualOf(column);
  }

  /** The last solution's value under the present approximation, to which its reduced costs belong. */
  get value(): number {
    return this.activeSet.bound - this.noise;
  }

  activity(row: number): number {
    const pair = this.x.length + row;
    return this.activeSet.basis.values[pair] * this.activeSet.system.units[pair];
  }

  duals(): Float64Array {
    const duals = this.model.rowLower.map((_, row) => this.dualOf(this.x.length + row));
    for (const [k, dual] of this.constraintDuals().entries())
      duals[this.constraints[k].row] = -this.constraints[k].sign * dual;
    return duals;
  }

  save(): HotStart {
    const { cuts, multipliers } = this.approximation;
    return { cuts, multipliers, activeSet: this.activeSet, basis: this.activeSet.basis.save() };
  }

  restore(start: HotStart | WarmStart): void {
    if ("activeSet" in start) {
      this.activeSet = start.activeSet;
      this.activeSet.basis.restore(start.basis);
    } else {
      const { cuts, multipliers } = this.approximation;
      if (this.constraints.length > 0 && (cuts !== start.cuts || multipliers !== start.multipliers))
        this.activeSet = this.build(start);
      this.load((pair) => start.held[pair]);
    }
    this.approximation = start;
  }

  private dualOf(pair: number): number {
    const { basis, system } = this.activeSet;
    if (basis.places[pair] >= 0) return 0;
    return (basis.values[basis.size + pair] * system.objectiveUnit) / system.units[pair];
  }

  private cutDual(k: number): number {
    return -this.dualOf(this.x.length + this.model.rowLower.length + k);
  }

  private constraintDuals(): number[] {
    const duals = [...this.approximation.multipliers];
    for (const [k, { constraint }] of this.approximation.cuts.entries())
      duals[constraint] += Math.max(0, this.cutDual(k));
    return duals;
  }

  private solveApproximation({ lower, upper }: Box, limits: SolveLimits): Termination {
    const { system, basis } = this.activeSet;
    const { x } = this;
    for (let j = 0; j < x.length; j++) {
      system.lower[j] = lower[j] / system.units[j];
      system.upper[j] = upper[j] / system.units[j];
    }
    const termination = this.activeSet.solve({ ...limits, cutoff: limits.cutoff + 2 * this.noise });
    this.bound = Math.max(this.bound, this.value);
    for (let j = 0; j < x.length; j++)
      x[j] = Math.max(lower[j], Math.min(upper[j], basis.values[j] * system.units[j]));
    return termination;
  }

  /** The next approximation, or nothing if the solution meets the quadratic rows and leaves no duality gap. */
  private refine(exact: boolean): Approximation | undefined {
    const { cuts, multipliers } = this.approximation;
    const duals = this.constraintDuals();
    const allowed = exact ? tangents.exact : tangents.rough;
    const allowedGap =
      allowed.gap * Math.max(Math.abs(this.value), tangents.leastObjective * this.units.objective);
    const added: Cut[] = [];
    let settled = true;
    const next = this.constraints.map((row, k) => {
      const { excess, size } = row.measure(this.x);
      const violated = excess > allowed.violation * size;
      const notComplementary =
        -excess * multipliers[k] > allowedGap / this.constraints.length &&
        -excess > tangents.leastSlack * size;
      if (violated || notComplementary) added.push(row.tangent(k, this.x));
      settled &&= !violated && !notComplementary;
      if (notComplementary)
        return (
          multipliers[k] * (-excess > tangents.farSlack * size ? tangents.farFactor : tangents.nearFactor)
        );
      return Math.max(multipliers[k], tangents.dualShare * duals[k]);
    });
    if (settled) return undefined;
    const recent = cuts.length - tangents.keptPlanes * this.constraints.length;
    const kept = cuts.filter((_, k) => k >= recent || this.cutDual(k) !== 0);
    return { cuts: [...kept, ...added], multipliers: next };
  }

  /** An approximation under which the last ray is no ray, or nothing if it is one of the model itself. */
  private blockRay(): Approximation | undefined {
    const { cuts, multipliers } = this.approximation;
    const ray = this.activeSet.ray as Float64Array;
    const added = this.constraints.flatMap((row, k) => row.tangentAcross(k, this.x, ray) ?? []);
    if (added.length > 0) return { cuts: [...cuts, ...added], multipliers };
    const { linear, squares, weights, constants } = this.objective[0];
    let slope = inner(linear, ray);
    for (let k = 0; k < weights.length; k++) slope += 2 * weights[k] * constants[k] * dot(squares, k, ray);
    if (
      slope < -roundingTolerance * this.units.objective ||
      multipliers.every((multiplier) => multiplier === 0)
    )
      return undefined;
    return { cuts, multipliers: multipliers.map((multiplier) => multiplier / 2) };
  }

  private switchTo(next: Approximation): void {
    const { held, cuts } = toWarmStart(this.save());
    const firstCut = held.length - cuts.length;
    this.activeSet = this.build(next);
    this.approximation = next;
    this.load((pair) => {
      if (pair < firstCut) return held[pair];
      const k = cuts.indexOf(next.cuts[pair - firstCut]);
      return k < 0 ? NaN : held[firstCut + k];
    });
  }

  private load(held: (pair: number) => number): void {
    const { firstSquare, lower, units } = this.activeSet.system;
    this.activeSet.basis.load((pair) => (pair < firstSquare ? held(pair) / units[pair] : lower[pair]));
  }

  private build({ cuts, multipliers }: Approximation): ActiveSet {
    const { model } = this;
    const objective: WeightedQuadratic[] = this.objective.map((quadratic) => [quadratic, 1]);
    if (this.constraints.length === 0) return new ActiveSet(assemble(model, objective, this.units));
    const rows = new MatrixBuilder(model.rows);
    for (const cut of cuts) rows.append(cut.gradient);
    const rowLower = Float64Array.from([...model.rowLower, ...cuts.map(() => -Infinity)]);
    const rowUpper = Float64Array.from([...model.rowUpper, ...cuts.map((cut) => cut.limit)]);
    for (const [k, { row, quadratic }] of this.constraints.entries()) {
      [rowLower[row], rowUpper[row]] = [-Infinity, Infinity];
      if (multipliers[k] > 0) objective.push([quadratic, multipliers[k]]);
    }
    const system = assemble({ rows: rows.view(), rowLower, rowUpper }, objective, this.units);
    // Under a tight limit, a plane cuts off far less than the usual tolerance, and would be taken as met.
    for (const [k, { size }] of cuts.entries()) {
      const pair = system.firstSquare - cuts.length + k;
      const wanted = (tangents.planeTolerance * size) / system.units[pair];
      system.tolerance[pair] = Math.max(tangents.leastTolerance, Math.min(system.tolerance[pair], wanted));
    }
    return new ActiveSet(system);
  }
}

/** The small form of a start. */
export function toWarmStart(start: HotStart | WarmStart): WarmStart {
  if (!("activeSet" in start)) return start;
  const { units, firstSquare } = start.activeSet.system;
  const held = new Float64Array(firstSquare);
  for (let pair = 0; pair < firstSquare; pair++) held[pair] = start.basis.values[pair] * units[pair];
  for (const variable of start.basis.head) if (variable < firstSquare) held[variable] = NaN;
  return { held, cuts: start.cuts, multipliers: start.multipliers };
}
