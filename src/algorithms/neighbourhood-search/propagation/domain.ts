import type { LinearSystem } from "../../../model/propagate.js";
import { type SparseMatrix, type SparseModel, transpose } from "../../../model/sparse.js";
import {
  feasibilityTolerance,
  integralityTolerance,
  roundingTolerance,
} from "../../../runtime/tolerances.js";
import { positiveCycle } from "./cycles.js";
import { Nogoods } from "./nogoods.js";
import { type Sides, toSides } from "./sides.js";
import { type Reason, Trail } from "./trail.js";

/** Where propagation stops, since bounds could creep for ever. */
interface PropagationLimits {
  /** A continuous bound moves only by this share of its range or more. */
  readonly leastNarrowing: number;
  /** After one decision a side raises a bound only so often. */
  readonly mostRises: number;
}

/** For a search that has nothing but propagation to go by. */
const thorough: PropagationLimits = { leastNarrowing: 1e-5, mostRises: 30 };
/** Unbounded columns can push each other up by a factor at a time, beyond what a solver takes as a bound. */
const largestBound = 1e12;

/**
 * The ranges of a model's columns under decisions that can be taken back, with the reason for each change. It keeps
 * each side's least activity up to date, so that a dive of thousands of decisions costs little more than one pass.
 * It serves heuristics only: its conflicts are not proofs.
 */
export class Domain {
  /** The least value of each term: the lower bound of column j at 2j, and minus its upper bound at 2j + 1. */
  readonly bounds: Float64Array;
  readonly sides: Sides;
  readonly nogoods: Nogoods;
  readonly trail = new Trail();
  /** The place of each term's last rise, or −1. */
  readonly latest: Int32Array;
  /** The place of each decision. */
  readonly decisions: number[] = [];
  /** Coefficients visited so far. */
  work = 0;
  /** Hears of each column before one of its bounds is taken back. */
  onUndo: ((column: number) => void) | undefined;
  private readonly integer: Uint8Array;
  /** The sides of each term. */
  private readonly occurrences: SparseMatrix;
  /** For each side, the finite part of its least activity, and the terms that are unbounded below. */
  private readonly least: Float64Array;
  private readonly unbounded: Int32Array;
  private readonly queue: number[] = [];
  private readonly queued: Uint8Array;
  /** The rises from this place on have not been shown to the nogoods. */
  private unseen = 0;
  /** How often each term has risen since the last decision or conflict. */
  private readonly rises: Uint16Array;
  private readonly propagationLimits: PropagationLimits;

  /** `cost` is minimised. */
  constructor(
    model: LinearSystem & Pick<SparseModel, "lower" | "upper">,
    cost: Float64Array,
    propagationLimits = thorough,
  ) {
    this.propagationLimits = propagationLimits;
    this.integer = model.integer ?? new Uint8Array(cost.length);
    this.bounds = new Float64Array(2 * cost.length);
    for (let term = 0; term < this.bounds.length; term++) {
      const bound = term & 1 ? -model.upper[term >> 1] : model.lower[term >> 1];
      this.bounds[term] = this.isInteger(term) ? Math.ceil(bound - integralityTolerance) : bound;
    }
    this.sides = toSides(model, cost, this.bounds);
    this.occurrences = transpose(this.sides, this.bounds.length);
    this.nogoods = new Nogoods(this.bounds);
    this.latest = new Int32Array(this.bounds.length).fill(-1);
    this.rises = new Uint16Array(this.bounds.length);
    const count = this.sides.limits.length;
    this.least = new Float64Array(count);
    this.unbounded = new Int32Array(count);
    this.queued = new Uint8Array(count);
    for (let side = 0; side < count; side++) {
      this.recompute(side);
      this.enqueue(side);
    }
  }

  get level(): number {
    return this.decisions.length;
  }

  lower(column: number): number {
    return this.bounds[2 * column] + 0;
  }

  upper(column: number): number {
    return 0 - this.bounds[2 * column + 1];
  }

  isFixed(column: number): boolean {
    return this.bounds[2 * column] + this.bounds[2 * column + 1] >= 0;
  }

  isInteger(term: number): boolean {
    return this.integer[term >> 1] === 1;
  }

  /** From now on the objective must be at most this. */
  limitCost(limit: number): void {
    const { limits } = this.sides;
    limits[limits.length - 1] = Math.min(limit, limits[limits.length - 1]);
    this.enqueue(limits.length - 1);
  }

  /** Moves one bound of an integer column that is not fixed towards a whole value. Two such steps fix it. */
  decide(column: number, value: number): void {
    const [lower, upper] = [this.lower(column), this.upper(column)];
    if (value > lower) this.assume(2 * column, Math.min(value, upper));
    else this.assume(2 * column + 1, -lower);
  }

  /** Narrows an integer column to a range and propagates. If that fails it takes all back, unless it is `forced`. */
  tryRange(column: number, lower: number, upper: number, forced = false): boolean {
    const { level } = this;
    if (lower > this.upper(column) || upper < this.lower(column)) return false;
    if (lower > this.lower(column)) this.assume(2 * column, lower);
    if (upper < this.upper(column)) this.assume(2 * column + 1, -upper);
    if (this.propagate(forced) === undefined || forced) return true;
    this.backtrack(level);
    return false;
  }

  /** The place of a term's last rise before another place, or −1. */
  riseBefore(term: number, before: number): number {
    let place = this.latest[term];
    while (place >= before) place = this.trail.previous[place];
    return place;
  }

  raise(term: number, value: number, reason: Reason): void {
    const { trail, latest, bounds } = this;
    trail.from.push(bounds[term]);
    trail.to.push(value);
    trail.previous.push(latest[term]);
    trail.levels.push(this.level);
    trail.reasons.push(reason);
    latest[term] = trail.terms.push(term) - 1;
    this.rises[term]++;
    this.move(term, value);
  }

  /** Follows up all changes. Returns the side or the nogood that then fails, if there is one, or with `tolerant` passes over it. */
  propagate(tolerant = false): Reason {
    const { queue, queued, trail } = this;
    const first = this.unseen;
    let conflict: Reason;
    let next = 0;
    while (conflict === undefined || tolerant) {
      if (this.unseen < trail.terms.length) conflict = this.nogoods.follow(trail.terms[this.unseen++], this);
      else if (next < queue.length) {
        queued[queue[next]] = 0;
        conflict = this.applySide(queue[next++]);
      } else break;
    }
    for (; next < queue.length; next++) queued[queue[next]] = 0;
    for (let place = first; place < trail.terms.length; place++) this.rises[trail.terms[place]] = 0;
    queue.length = 0;
    return conflict;
  }

  /** Keeps only the first `level` decisions. */
  backtrack(level: number): void {
    if (level >= this.level) return;
    const { trail, decisions } = this;
    const length = decisions[level];
    for (let place = trail.terms.length - 1; place >= length; place--) {
      const term = trail.terms[place];
      this.onUndo?.(term >> 1);
      this.latest[term] = trail.previous[place];
      this.move(term, trail.from[place]);
    }
    trail.truncate(length);
    decisions.length = level;
    this.unseen = Math.min(this.unseen, length);
  }

  /** Makes a decision. */
  assume(term: number, value: number): void {
    this.decisions.push(this.trail.terms.length);
    this.raise(term, value, undefined);
  }

  private move(term: number, value: number): void {
    const { least, unbounded } = this;
    const { starts, indices, values } = this.occurrences;
    const old = this.bounds[term];
    const opened = Number(value === -Infinity) - Number(old === -Infinity);
    const step = (value === -Infinity ? 0 : value) - (old === -Infinity ? 0 : old);
    this.bounds[term] = value;
    for (let at = starts[term]; at < starts[term + 1]; at++) {
      const side = indices[at];
      least[side] += values[at] * step;
      unbounded[side] += opened;
      if (value > old) this.enqueue(side);
    }
    this.work += 4 + starts[term + 1] - starts[term];
  }

  private enqueue(side: number): void {
    const { limits, reaches, starts } = this.sides;
    // With more room than its first term can use, nothing follows from a side.
    if (this.queued[side] || limits[side] - this.least[side] >= reaches[starts[side]]) return;
    this.queued[side] = 1;
    this.queue.push(side);
  }

  private recompute(side: number): void {
    const { starts, indices, values } = this.sides;
    this.least[side] = this.unbounded[side] = 0;
    for (let at = starts[side]; at < starts[side + 1]; at++) {
      if (this.bounds[indices[at]] === -Infinity) this.unbounded[side]++;
      else this.least[side] += values[at] * this.bounds[indices[at]];
    }
  }

  private applySide(side: number): Reason {
    const { bounds } = this;
    const { starts, indices, values, limits, reaches } = this.sides;
    const { leastNarrowing, mostRises } = this.propagationLimits;
    const unbounded = this.unbounded[side];
    if (unbounded > 1) return undefined;
    if (unbounded === 0 && this.least[side] > limits[side] + feasibilityTolerance) {
      // Rounding errors add up in the running sum.
      this.recompute(side);
      const tolerance = Math.max(feasibilityTolerance, roundingTolerance * Math.abs(limits[side]));
      if (this.least[side] > limits[side] + tolerance) return side;
    }
    const room = limits[side] - this.least[side];
    let at = starts[side];
    for (; at < starts[side + 1] && reaches[at] > room; at++) {
      // The term can go from `near` to `old`, and from now on only to `far`.
      const term = indices[at];
      const near = bounds[term];
      const old = -bounds[term ^ 1];
      if (near === old || (unbounded === 1 && near > -Infinity)) continue;
      let far = (unbounded === 1 ? 0 : near) + room / values[at];
      if (this.isInteger(term)) far = Math.floor(far + integralityTolerance);
      else if (old - far < leastNarrowing * (1 + Math.min(old - near, Math.abs(far)))) continue;
      far = Math.max(far, near);
      if (!(far < old && Math.abs(far) < largestBound) || this.rises[term ^ 1] >= mostRises) continue;
      this.raise(term ^ 1, -far, side);
      const cycle = this.rises[term ^ 1] > 1 ? positiveCycle(this) : undefined;
      if (cycle) {
        this.rises[term ^ 1] = mostRises;
        return cycle;
      }
    }
    this.work += 4 + at - starts[side];
    return undefined;
  }
}
