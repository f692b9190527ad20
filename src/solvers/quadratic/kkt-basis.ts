import { MatrixBuilder } from "../../model/matrix-builder.js";
import { BasisFactor } from "./basis-factor.js";
import type { KktSystem } from "./kkt-system.js";

/** An entry of a direction that is smaller is rounding noise. */
const negligibleRate = 1e-15;
/** A pivot this much smaller than the direction's largest entry leaves the factors inaccurate. */
const unstablePivot = 1e-6;
/** Saving refactors from this load on, since a refactoring in the child would leave nothing to rewind to. */
const loadBeforeSaving = 0.6;

/** A basis and its solution, to come back to. */
export interface SavedBasis {
  readonly values: Float64Array;
  readonly head: Int32Array;
  readonly updateCount: number;
  readonly serial: number;
}

/**
 * A basic solution of the optimality conditions. Variable k is the primal member (x or s) of pair k, and variable
 * size + k its dual member (z or y). The basis is complementary when it holds one member of every pair.
 */
export class KktBasis {
  readonly size: number;
  readonly values: Float64Array;
  /** The variable at each place of the basis. */
  readonly head: Int32Array;
  /** Each variable's place, or −1. */
  readonly places: Int32Array;
  /** After `computeDirection`: how fast each place falls as that variable rises. It is non-zero at the first `count` of `pattern`. */
  readonly rates: Float64Array;
  readonly pattern: Int32Array;
  count = 0;
  largestRate = 0;
  /** Whether the factors are inaccurate, or the basis is not complementary. */
  stale = true;
  private readonly system: KktSystem;
  private readonly factor: BasisFactor;
  private readonly columns = new MatrixBuilder();

  constructor(system: KktSystem) {
    this.system = system;
    this.size = system.cost.length;
    this.values = new Float64Array(2 * this.size);
    this.head = new Int32Array(this.size);
    this.places = new Int32Array(2 * this.size).fill(-1);
    this.rates = new Float64Array(this.size);
    this.pattern = new Int32Array(this.size);
    this.factor = new BasisFactor(this.size);
  }

  get updateLoad(): number {
    return this.stale ? Infinity : this.factor.updateLoad;
  }

  get isFresh(): boolean {
    return !this.stale && this.factor.updateCount === 0;
  }

  partnerOf(variable: number): number {
    return variable < this.size ? variable + this.size : variable - this.size;
  }

  /** Starts from the value at which each pair's primal member is held, or NaN where it is basic. */
  load(held: (pair: number) => number): void {
    for (let pair = 0; pair < this.size; pair++) {
      const value = held(pair);
      this.places[pair] = Number.isNaN(value) ? pair : -1;
      this.values[pair] = value || 0;
      this.values[this.size + pair] = 0;
    }
    this.stale = true;
  }

  /** Factors a complementary basis with the present basic primals, and recomputes the basic values. */
  refactor(): void {
    const { size, head, places, values, rates, columns } = this;
    const { matrix, columnCount, cost } = this.system;
    const members = head.map((_, pair) => (places[pair] >= 0 ? pair : size + pair));
    for (let singular = true; singular; ) {
      columns.truncate(0);
      for (let pair = 0; pair < size; pair++) {
        if (this.isStructural(members[pair])) {
          columns.indices.append(matrix.indices.subarray(matrix.starts[pair], matrix.starts[pair + 1]));
          columns.values.append(matrix.values.subarray(matrix.starts[pair], matrix.starts[pair + 1]));
          columns.starts.push(columns.indices.length);
        } else {
          columns.add(pair, pair < columnCount ? -1 : 1);
          columns.close();
        }
      }
      // The matrix is symmetric, so dropping dependent columns with their rows leaves a regular one.
      const found = this.factor.factor(columns.view());
      singular = found.includes(-1);
      const hasDependentColumn = found.some((place, pair) => place < 0 && this.isStructural(members[pair]));
      for (let pair = 0; pair < size; pair++) {
        const drops =
          singular && this.isStructural(members[pair]) && (found[pair] < 0 || !hasDependentColumn);
        if (drops) members[pair] = this.partnerOf(members[pair]);
        else head[found[pair]] = members[pair];
      }
    }
    this.placeHead();
    for (let pair = 0; pair < size; pair++) rates[pair] = -cost[pair];
    for (let variable = 0; variable < 2 * size; variable++) {
      if (places[variable] < 0 && values[variable] !== 0) this.scatter(variable, -values[variable]);
    }
    this.factor.solve(rates);
    for (let place = 0; place < size; place++) values[head[place]] = rates[place];
    this.stale = false;
  }

  /** Works out how the basic variables follow a nonbasic one. */
  computeDirection(variable: number): void {
    const { rates, pattern, size } = this;
    rates.fill(0);
    this.scatter(variable, 1);
    this.factor.solve(rates);
    let count = 0;
    let largest = 0;
    for (let place = 0; place < size; place++) {
      const rate = Math.abs(rates[place]);
      if (rate < negligibleRate) continue;
      pattern[count++] = place;
      if (rate > largest) largest = rate;
    }
    this.count = count;
    this.largestRate = largest;
  }

  /** Changes the variable of the last direction by `step`. */
  move(variable: number, step: number): void {
    const { values, head, rates, pattern, count } = this;
    values[variable] += step;
    for (let k = 0; k < count; k++) values[head[pattern[k]]] -= step * rates[pattern[k]];
  }

  /** Puts the variable of the last direction in the place of a basic one. */
  pivot(entering: number, leaving: number): void {
    const place = this.places[leaving];
    if (Math.abs(this.rates[place]) < unstablePivot * this.largestRate) this.stale = true;
    this.factor.replace(place, this.rates, this.pattern, this.count);
    this.head[place] = entering;
    this.places[entering] = place;
    this.places[leaving] = -1;
  }

  save(): SavedBasis {
    if (this.updateLoad > loadBeforeSaving) this.refactor();
    const { updateCount, serial } = this.factor;
    return { values: this.values.slice(), head: this.head.slice(), updateCount, serial };
  }

  restore({ values, head, updateCount, serial }: SavedBasis): void {
    this.values.set(values);
    this.head.set(head);
    this.placeHead();
    this.stale = !this.factor.rewind(updateCount, serial);
  }

  private placeHead(): void {
    this.places.fill(-1);
    for (let place = 0; place < this.size; place++) this.places[this.head[place]] = place;
  }

  /** x and y have the matrix's columns; z and s have unit columns. */
  private isStructural(variable: number): boolean {
    return variable < this.system.columnCount || variable >= this.size + this.system.columnCount;
  }

  private scatter(variable: number, factor: number): void {
    const { matrix, columnCount } = this.system;
    const pair = variable % this.size;
    if (!this.isStructural(variable)) this.rates[pair] += pair < columnCount ? -factor : factor;
    else
      for (let at = matrix.starts[pair]; at < matrix.starts[pair + 1]; at++)
        this.rates[matrix.indices[at]] += factor * matrix.values[at];
  }
}
