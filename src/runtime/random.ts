import { indices } from "../collections/arrays.js";

/** Seeded random numbers (Doty-Humphrey's sfc32). Streams of one seed are independent. */
export class Random {
  private readonly state = new Int32Array(4);

  /** The same seed and stream always give the same numbers. The default stream is 0. */
  constructor(seed: number, stream = 0) {
    this.state.set([seed, Math.floor(seed / 2 ** 32) ^ 0x9e3779b9, Math.imul(stream, 0x85ebca6b), 1]);
    for (let round = 0; round < 16; round++) this.next();
  }

  /** Uniform on [0, 1). */
  next(): number {
    const state = this.state;
    const second = state[1];
    const third = state[2];
    const output = (state[0] + second + state[3]) | 0;
    state[3]++;
    state[0] = second ^ (second >>> 9);
    state[1] = third + (third << 3);
    state[2] = ((third << 21) | (third >>> 11)) + output;
    return (output >>> 0) / 4294967296;
  }

  /** A uniform integer from 0 to `count - 1`. */
  below(count: number): number {
    return (this.next() * count) | 0;
  }

  /** @internal A seed for a solver or a nested search. It fits the 32-bit integers that solvers take. */
  nextSeed(): number {
    return this.below(2 ** 30);
  }

  /** A uniform integer from `lowest` to `highest`, both included. */
  integer(lowest: number, highest: number): number {
    return lowest + Math.floor(this.next() * (highest - lowest + 1));
  }

  /** Uniform on [lowest, highest). */
  uniform(lowest: number, highest: number): number {
    return lowest + this.next() * (highest - lowest);
  }

  /** Standard normal (Box-Muller). */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** Shuffles the first `count` items in place. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(
    items: Items,
    count = items.length,
  ): Items {
    for (let i = count - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const held = items[i];
      items[i] = items[j];
      items[j] = held;
    }
    return items;
  }

  /** `size` different integers below `count`, in random order. */
  sample(count: number, size: number): Int32Array {
    return this.shuffle(indices(count)).slice(0, size);
  }
}
