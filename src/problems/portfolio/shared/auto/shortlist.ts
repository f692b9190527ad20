/** The few moves with the least estimates among those offered, in rising order. */
export class Shortlist {
  length = 0;
  /** Only an estimate below this gets in. */
  threshold = Infinity;
  readonly estimates: Float64Array;
  readonly slots: Int32Array;
  readonly segments: Int32Array;

  constructor(capacity: number) {
    this.estimates = new Float64Array(capacity);
    this.slots = new Int32Array(capacity);
    this.segments = new Int32Array(capacity);
  }

  clear(): void {
    this.length = 0;
    this.threshold = Infinity;
  }

  offer(estimate: number, slot: number, segment: number): void {
    if (!(estimate < this.threshold)) return;
    const { estimates, slots, segments } = this;
    let place = this.length < estimates.length ? this.length++ : this.length - 1;
    for (; place > 0 && estimates[place - 1] > estimate; place--) {
      estimates[place] = estimates[place - 1];
      slots[place] = slots[place - 1];
      segments[place] = segments[place - 1];
    }
    estimates[place] = estimate;
    slots[place] = slot;
    segments[place] = segment;
    if (this.length === estimates.length) this.threshold = estimates[this.length - 1];
  }
}
