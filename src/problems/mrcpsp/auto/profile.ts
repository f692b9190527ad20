import type { Mode } from "../instance.js";

/** The free units of the renewable resources as a step function, so that long durations cost no more than short ones. */
export class Profile {
  private count = 0;
  /** Step k runs from `times[k]` to `times[k + 1]`. The last one never ends, and has everything free. */
  private readonly times: Float64Array;
  /** At `step * resources + resource`. */
  private readonly free: Int32Array;
  private readonly capacities: readonly number[];

  constructor(capacities: readonly number[], activities: number) {
    this.capacities = capacities;
    this.times = new Float64Array(2 * activities + 2);
    this.free = new Int32Array((2 * activities + 1) * capacities.length);
    this.clear();
  }

  clear(): void {
    this.count = 1;
    this.times[1] = Infinity;
    for (let k = 0; k < this.capacities.length; k++) this.free[k] = this.capacities[k];
  }

  copyFrom(other: Profile): void {
    this.count = other.count;
    for (let k = 0; k <= other.count; k++) this.times[k] = other.times[k];
    for (let k = other.count * this.capacities.length - 1; k >= 0; k--) this.free[k] = other.free[k];
  }

  /** The first time from `ready` on at which a mode fits throughout. */
  earliest(ready: number, { duration, demands }: Mode): number {
    const { times, free } = this;
    const resources = demands.length;
    let start = ready;
    for (let step = this.stepAt(ready); times[step] < start + duration; step++) {
      for (let k = 0; k < resources; k++) {
        if (demands[k] <= free[step * resources + k]) continue;
        start = times[step + 1];
        break;
      }
    }
    return start;
  }

  reserve(start: number, { duration, demands }: Mode): void {
    if (duration === 0) return;
    const resources = demands.length;
    const from = this.splitAt(start);
    const to = this.splitAt(start + duration);
    for (let step = from; step < to; step++) {
      for (let k = 0; k < resources; k++) this.free[step * resources + k] -= demands[k];
    }
  }

  /** Looks from the end, near which a schedule grows. */
  private stepAt(time: number): number {
    let step = this.count - 1;
    while (this.times[step] > time) step--;
    return step;
  }

  /** The step that begins at `time`, made if need be. */
  private splitAt(time: number): number {
    const { times, free } = this;
    const resources = this.capacities.length;
    const step = this.stepAt(time);
    if (times[step] === time) return step;
    for (let k = this.count; k > step; k--) times[k + 1] = times[k];
    for (let k = this.count * resources - 1; k >= step * resources; k--) free[k + resources] = free[k];
    times[step + 1] = time;
    this.count++;
    return step + 1;
  }
}
