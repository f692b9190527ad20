import { KktBasis } from "./kkt-basis.js";
import type { KktSystem } from "./kkt-system.js";

/** How a continuous solve ended. After "cutoff" and "unfinished", `bound` still holds. */
export type Ending = "optimal" | "infeasible" | "unbounded" | "cutoff" | "unfinished" | "failed";

/** What may end a continuous solve early. */
export interface Effort {
  /** Stop once the optimum is known to be at least this. */
  readonly cutoff: number;
  readonly steps?: number;
  /** Remove the rounding errors of updates from the answer. */
  readonly exact?: boolean;
  expired(): boolean;
}

const primal = 0;
const dual = 1;
type Side = typeof primal | typeof dual;

const firstDualTolerance = 1e-10;
const firstPerturbation = 1e-12;
const firstLeastPivot = 1e-9;
/** What `repair` returns when it has pivoted on rounding noise. */
const brokeDown = -1;
/** A violation that no step can reduce is rounding noise up to this size, and a proof above it. */
const noise = 1e-7;

/**
 * A simplex method for convex quadratic programs (Van de Panne and Whinston, 1964), which needs no definite
 * Hessian and starts from any basis. It repairs primal violations while the duals keep their signs, and then dual
 * violations while the primals keep their bounds; the two are mirror images, and share all their code.
 * With no Hessian they are the dual and the primal simplex method.
 */
export class ActiveSet {
  readonly system: KktSystem;
  readonly basis: KktBasis;
  /** A lower bound on the optimum, unscaled. */
  bound = -Infinity;
  /** After "unbounded": the objective falls without end along these changes of the columns, unscaled. */
  ray: Float64Array | undefined;
  /** The range that a variable must keep while the other side is repaired. */
  private readonly floor: Float64Array;
  private readonly ceiling: Float64Array;
  private readonly tolerance: Float64Array;
  /** Harris's Devex weights: an estimate of how much else moves when a variable is repaired. */
  private readonly weights: Float64Array;
  private perturbation = firstPerturbation;
  private leastPivot = firstLeastPivot;
  private stepCount = 0;

  constructor(system: KktSystem) {
    this.system = system;
    this.basis = new KktBasis(system);
    [this.floor, this.ceiling, this.tolerance, this.weights] = Array.from({ length: 4 }, () =>
      this.basis.values.slice(),
    );
  }

  solve(effort: Effort): Ending {
    const { basis, tolerance } = this;
    tolerance.set(this.system.tolerance);
    tolerance.fill(firstDualTolerance, basis.size);
    this.perturbation = firstPerturbation;
    this.stepCount = 0;
    this.leastPivot = firstLeastPivot;
    this.bound = -Infinity;
    if (basis.stale) basis.refactor();
    let cleanings = effort.exact ? 2 : 0;
    for (let round = 1; round <= 24; round++) {
      // With both sides violated, shifted bounds guide the search far better than shifted costs.
      const ending = this.runPhase(dual, effort) ?? this.runPhase(primal, effort);
      if (ending) return ending;
      if (this.worst(dual) >= 0) {
        // Each side keeps undoing the other's work, so the tolerances are below the noise.
        if (round % 6 === 0) for (let k = 0; k < tolerance.length; k++) tolerance[k] *= 8;
        continue;
      }
      if (cleanings-- > 0) this.clean();
      if (cleanings < 0 || (this.worst(primal) < 0 && this.worst(dual) < 0)) {
        this.bound = this.objective();
        return "optimal";
      }
    }
    return "failed";
  }

  /** By the optimality conditions, the objective is ½ (c · x + Σ primal × dual). */
  private objective(): number {
    const { values, size } = this.basis;
    const { cost, objectiveUnit, offset } = this.system;
    let total = 0;
    for (let pair = 0; pair < size; pair++) total += values[pair] * (cost[pair] + values[size + pair]);
    return offset + (objectiveUnit * total) / 2;
  }

  /** Puts nonbasic variables exactly on their bounds, and recomputes the rest from new factors. */
  private clean(): void {
    const { values, places, size } = this.basis;
    for (let variable = 0; variable < 2 * size; variable++) {
      if (places[variable] >= 0) continue;
      for (const bound of [this.lowest(variable), this.highest(variable)]) {
        if (Math.abs(values[variable] - bound) <= this.tolerance[variable]) values[variable] = bound;
      }
    }
    this.basis.refactor();
  }

  /** A dual may be negative only while its primal is held at its upper bound. */
  private lowest(variable: number): number {
    const { size, values, places } = this.basis;
    if (variable < size) return this.system.lower[variable];
    const pair = variable - size;
    const held = places[pair] < 0 || places[variable] >= 0;
    return held && values[pair] >= this.system.upper[pair] - this.tolerance[pair] ? -Infinity : 0;
  }

  private highest(variable: number): number {
    const { size, values, places } = this.basis;
    if (variable < size) return this.system.upper[variable];
    const pair = variable - size;
    const held = places[pair] < 0 || places[variable] >= 0;
    return held && values[pair] <= this.system.lower[pair] + this.tolerance[pair] ? Infinity : 0;
  }

  /** The variable of a side that is furthest out of its range, or −1. */
  private worst(side: Side): number {
    const { size, values } = this.basis;
    const { lower, upper } = this.system;
    const { tolerance } = this;
    let worst = -1;
    let largest = 0;
    for (let variable = side * size, end = variable + size; variable < end; variable++) {
      const value = values[variable];
      if (side === dual && Math.abs(value) <= tolerance[variable]) continue;
      const violation =
        side === primal
          ? Math.max(lower[variable] - value, value - upper[variable])
          : Math.max(this.lowest(variable) - value, value - this.highest(variable));
      if (violation <= tolerance[variable]) continue;
      const score = (violation * violation) / this.weights[variable];
      if (score > largest) {
        largest = score;
        worst = variable;
      }
    }
    return worst;
  }

  /**
   * A range that already is violated is widened to the present value, which amounts to a shift of costs or bounds
   * for the other phase to undo. An uneven margin breaks the ties that would let the method cycle.
   */
  private guard(variable: number): void {
    const value = this.basis.values[variable];
    const margin = this.perturbation * (1 + (Math.imul(variable + 1, 0x9e3779b1) >>> 0) / 2 ** 32);
    this.floor[variable] = Math.min(this.lowest(variable), value) - margin;
    this.ceiling[variable] = Math.max(this.highest(variable), value) + margin;
  }

  private guardSide(side: Side): void {
    const { head, size } = this.basis;
    for (let place = 0; place < size; place++)
      if (sideOf(head[place], size) === side) this.guard(head[place]);
  }

  /** Repairs every violation of one side. Returns nothing when that is done. */
  private runPhase(side: Side, effort: Effort): Ending | undefined {
    const { basis } = this;
    const other = side === primal ? dual : primal;
    this.weights.fill(1);
    let target = this.worst(side);
    if (target < 0) return undefined;
    // While the duals are feasible, the objective is a bound, and it only rises.
    const isBounding = (): boolean => side === primal && this.worst(dual) < 0;
    const bounding = isBounding();
    this.guardSide(other);
    for (let steps = 1; target >= 0; steps++, target = this.worst(side)) {
      const ended =
        ++this.stepCount > (effort.steps ?? Infinity) || (this.stepCount % 32 === 0 && effort.expired());
      if (bounding && (ended || this.objective() >= effort.cutoff) && isBounding()) {
        this.bound = this.objective();
        if (!ended) return "cutoff";
      }
      if (ended) return "unfinished";
      if (this.stepCount > 2000 + 100 * basis.size) return "failed";
      const stalling = steps % (200 + 4 * basis.size) === 0;
      if (stalling) this.perturbation = Math.min(1e-6, 100 * this.perturbation);

      const fresh = basis.isFresh;
      const left = this.repair(target);
      if (left === brokeDown) {
        basis.stale = true;
        this.leastPivot *= 10;
        if (this.leastPivot > 1e-5) return "failed";
      } else if (left > 0) {
        basis.stale = true;
        if (left <= noise) this.tolerance[target] = 2 * left;
        else if (side === primal && (fresh || left > 1e-4)) return "infeasible";
        else if (fresh) return "unbounded";
      }
      if (basis.wear > 1 || stalling) {
        basis.refactor();
        this.guardSide(other);
      }
    }
    this.perturbation = firstPerturbation;
    return undefined;
  }

  /**
   * Brings one variable to its range by moving its partner. Each variable of the other side that would leave its
   * range leaves the basis, and its own partner takes over. Returns the violation that is left, if nothing can reduce it.
   */
  private repair(target: number): number {
    const { basis } = this;
    const { values, places, rates, size } = basis;
    const other = sideOf(basis.partnerOf(target), size);
    const rising = values[target] < this.lowest(target);
    const goal = rising ? this.lowest(target) : this.highest(target);
    let way = rising ? 1 : -1;
    let driver = places[target] < 0 ? target : basis.partnerOf(target);
    for (;;) {
      basis.aim(driver);
      const tiny = this.leastPivot * Math.max(1, 1e-3 * basis.largestRate);
      let leaving = this.blocker(other, way, tiny);
      let step = leaving < 0 ? Infinity : this.room(leaving, -way * rates[places[leaving]], 0);
      if (sideOf(driver, size) === other) {
        const own = Math.max(
          0,
          way > 0 ? this.highest(driver) - values[driver] : values[driver] - this.lowest(driver),
        );
        if (other === primal && own <= step && own < Infinity) [leaving, step] = [driver, own];
      }
      const gap = Math.abs(goal - values[target]);
      const speed = driver === target ? 1 : (rising ? -way : way) * rates[places[target]];
      if (speed > (leaving < 0 ? 1e-12 * Math.max(1, basis.largestRate) : tiny) && gap <= step * speed) {
        [leaving, step] = [target, gap / speed];
      }
      if (leaving < 0) {
        // In exact arithmetic the target never moves away from its range, so this dead end proves nothing.
        if (speed < -1e-7 * Math.max(1, basis.largestRate)) return brokeDown;
        if (other === primal) this.recordRay(driver, way);
        return gap;
      }

      basis.move(driver, way * step);
      if (leaving === target) values[target] = goal;
      const next = leaving === driver ? 0 : Math.sign(way * rates[places[leaving]]);
      if (leaving === target && leaving !== driver) this.reweigh(driver, target);
      if (leaving !== driver) basis.pivot(driver, leaving);
      if (sideOf(driver, size) === other) this.guard(driver);
      if (leaving % size === target % size) {
        this.guard(basis.partnerOf(target));
        return 0;
      }
      driver = basis.partnerOf(leaving);
      way = next;
    }
  }

  private reweigh(entering: number, leaving: number): void {
    const { head, rates, pattern, count, places } = this.basis;
    const { weights } = this;
    const unit = weights[leaving] / rates[places[leaving]] ** 2;
    for (let k = 0; k < count; k++) {
      const variable = head[pattern[k]];
      weights[variable] = Math.max(weights[variable], unit * rates[pattern[k]] ** 2);
    }
    weights[entering] = Math.max(unit, 1);
    if (unit > 1e8) weights.fill(1);
  }

  /** How far the driver can go before a basic variable that changes at `rate` is `beyond` its range. */
  private room(variable: number, rate: number, beyond: number): number {
    const value = this.basis.values[variable];
    const distance = rate > 0 ? this.ceiling[variable] - value : value - this.floor[variable];
    return (Math.max(0, distance) + beyond) / Math.abs(rate);
  }

  /** Harris's ratio test: of the variables that block at nearly the same step, the one with the largest pivot. */
  private blocker(side: Side, way: number, tiny: number): number {
    const { head, rates, pattern, count, size } = this.basis;
    let reach = Infinity;
    for (let k = 0; k < count; k++) {
      const place = pattern[k];
      if (sideOf(head[place], size) !== side || Math.abs(rates[place]) <= tiny) continue;
      reach = Math.min(reach, this.room(head[place], -way * rates[place], 4 * this.perturbation));
    }
    let blocker = -1;
    let largest = tiny;
    for (let k = 0; k < count && reach < Infinity; k++) {
      const place = pattern[k];
      if (sideOf(head[place], size) !== side || Math.abs(rates[place]) <= largest) continue;
      if (this.room(head[place], -way * rates[place], 0) > reach) continue;
      largest = Math.abs(rates[place]);
      blocker = head[place];
    }
    return blocker;
  }

  private recordRay(driver: number, way: number): void {
    const { places, rates } = this.basis;
    this.ray = this.system.units.slice(0, this.system.columnCount).map((unit, j) => {
      if (j === driver) return unit * way;
      return places[j] < 0 ? 0 : -unit * way * rates[places[j]];
    });
  }
}

function sideOf(variable: number, size: number): Side {
  return variable < size ? primal : dual;
}
