/** Newton's method ends once the sum is this near its limit, or after so many rounds. */
const newton = { tolerance: 1e-7, mostRounds: 60 };

/** Projects the free sites' shares onto 0 ≤ yⱼ ≤ 1 and fewest ≤ Σ yⱼ ≤ most, where site j moves `steps[j]` per unit price. */
export class ShareRange {
  private readonly sites: Int32Array;
  private readonly fewest: number;
  private readonly most: number;
  /** Positive while the sum is held down to `most`, negative while it is held up to `fewest`. */
  price = 0;

  constructor(sites: Int32Array, fewest: number, most: number) {
    this.sites = sites;
    this.fewest = fewest;
    this.most = most;
  }

  project(shares: Float64Array, steps: Float64Array): void {
    const { sites } = this;
    this.findPrice(shares, steps);
    for (let k = 0; k < sites.length; k++) {
      const share = shares[sites[k]] - steps[sites[k]] * this.price;
      shares[sites[k]] = share < 0 ? 0 : Math.min(1, share);
    }
  }

  /** Newton's method from the last price, kept within a bracket. */
  private findPrice(shares: Float64Array, steps: Float64Array): void {
    const { sites, fewest, most } = this;
    let low = -Infinity;
    let high = Infinity;
    for (let round = 0; round < newton.mostRounds; round++) {
      const { price } = this;
      let sum = 0;
      let slope = 0;
      let steepest = 0;
      for (let k = 0; k < sites.length; k++) {
        const step = steps[sites[k]];
        const share = shares[sites[k]] - step * price;
        steepest += step;
        if (share >= 1) sum++;
        else if (share > 0) {
          sum += share;
          slope += step;
        }
      }
      const excess = sum - (price > 0 ? most : price < 0 ? fewest : Math.max(fewest, Math.min(most, sum)));
      // On a flat stretch the stride grows until it finds a slope.
      let next = price + excess / (slope || steepest / 4 ** round);
      if (Math.abs(excess) < newton.tolerance || next === price) return;
      if (excess > 0) low = price;
      else high = price;
      if (fewest < most && next * price < 0 && low < 0 && high > 0) next = 0;
      this.price = next > low && next < high ? next : (low + high) / 2;
    }
  }
}
