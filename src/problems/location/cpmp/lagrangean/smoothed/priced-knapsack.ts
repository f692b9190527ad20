import { loadTolerance } from "../../../../../runtime/tolerances.js";
import { type CpmpInstance, loadLimits } from "../../instance.js";
import { hasEqualDemands } from "../../size.js";
import { Candidates } from "../client-search/candidates.js";

const tuning = {
  /** The search for a price tries so many. */
  mostTrials: 24,
  /** Clients that lie evenly around a site in the plane lose their load within this many times their mean gain. */
  meanGains: 1.5,
  /** A price at which no client gains is taken to be this share too high. */
  emptyError: 0.25,
};

/**
 * One site's knapsack, in which clients may be taken in part, solved through the price μ of its load:
 * the site is worth at most μ × capacity + Σ max(0, profit − μ × demand) for any μ ≥ 0, and likewise with its minimum
 * load for any μ < 0. The kink of the maximum is rounded off within `band` of 0 (Huber's function), which only raises
 * the value, and shares the load evenly among tied clients.
 */
export class PricedKnapsack extends Candidates {
  /** The last price that was tried, the site's value there, and the load of the clients that then gain. */
  price = 0;
  value = 0;
  load = 0;
  /** No price below this helps. */
  readonly lowestPrice: number;
  /** The greatest load of any site. */
  readonly largestLimit: number;
  /** As `begin` has set them. */
  band = 0;
  precision = 0;
  /** What cuts add to the value, in return for what they take from the profits. */
  credit = 0;

  private readonly limits: Float64Array;
  private readonly leastLoad: number;
  private readonly openingCosts: Float64Array;
  private site = 0;
  private gains = 0;

  constructor(instance: CpmpInstance) {
    const { demands, minLoad } = instance;
    super(demands.length);
    this.limits = usableCapacities(instance);
    this.largestLimit = this.limits.reduce((most, limit) => Math.max(most, limit), 0);
    this.leastLoad = minLoad * (1 - loadTolerance);
    this.lowestPrice = minLoad > 0 ? -Infinity : 0;
    this.openingCosts = instance.openingCosts;
  }

  /**
   * Says whose the items are. `band` must be positive. A price will do once the load is within the share `precision` of
   * its limit, and the value then errs upwards by about the square of that.
   */
  begin(site: number, band: number, precision: number): void {
    this.precision = precision;
    this.site = site;
    this.band = band;
    this.credit = 0;
  }

  /** The limit on the load that the last price stands for. */
  get limit(): number {
    return this.price < 0 ? this.leastLoad : this.limits[this.site];
  }

  loadAt(price: number): number {
    this.tryPrice(price);
    return this.load;
  }

  /** The site's value at a price. */
  tryPrice(price: number): number {
    const { profits, demands, band, count } = this;
    let twiceLoad = 0;
    let twiceAbove = 0;
    let squares = 0;
    for (let k = 0; k < count; k++) {
      // Absolute values take the place of branches that no processor could predict.
      const gain = profits[k] - price * demands[k];
      const above = gain - band + Math.abs(gain - band);
      const within = gain + band + Math.abs(gain + band) - above;
      twiceAbove += above;
      squares += within * within;
      twiceLoad += within * demands[k];
    }
    this.price = price;
    this.load = twiceLoad / (4 * band);
    this.gains = twiceAbove / 2 + squares / (16 * band);
    const paid = price === 0 ? 0 : price * (price > 0 ? this.limits[this.site] : this.leastLoad);
    this.value = paid + this.gains + this.credit - this.openingCosts[this.site];
    return this.value;
  }

  /** By how much the load is too high for the last price; negative if it is too low, and 0 if it is near enough. */
  get imbalance(): number {
    const { load, price } = this;
    const most = this.limit;
    const least = price > 0 ? this.limits[this.site] : this.leastLoad;
    if (load > most * (1 + this.precision)) return load - most;
    return load < least * (1 - this.precision) ? load - least : 0;
  }

  /** A guess at how far the last price is from the best. */
  get priceError(): number {
    const { load, imbalance } = this;
    if (load === 0) return this.price > 0 ? -this.price * tuning.emptyError : -this.band / this.leastLoad;
    const meanGain = Math.max(this.gains / load, this.band / (load + Math.abs(imbalance)));
    return (tuning.meanGains * meanGain * imbalance) / Math.max(load, load - imbalance);
  }

  /** Goes on from the last price to about the best one that is at least `floor`, and returns the value there. */
  solve(floor = this.lowestPrice): number {
    // The best price lies between `low`, where the load is `over` too high, and `high`, where it is `under` too low.
    let low = 0;
    let over = 0;
    let high = 0;
    let under = 0;
    // The value's tangents there are lowLevel − over × μ and highLevel + under × μ.
    let lowLevel = 0;
    let highLevel = 0;
    for (let trial = 0, step = 0; trial < tuning.mostTrials; trial++) {
      const { price, value, imbalance } = this;
      if (imbalance === 0 || (imbalance < 0 && price <= floor)) break;
      if (imbalance > 0) {
        low = price;
        over = imbalance;
        lowLevel = value + over * price;
      } else {
        high = price;
        under = -imbalance;
        highLevel = value - under * price;
      }
      if (over === 0 || under === 0) {
        step = 2 * step + this.priceError;
        this.tryPrice(Math.max(floor, price * (price + step) < 0 ? 0 : price + step));
      } else {
        // Regula falsi is quick where the load falls evenly, and the tangents' crossing where ties make it jump.
        const next = trial & 1 ? low * under + high * over : lowLevel - highLevel;
        this.tryPrice(Math.max(low, Math.min(high, next / (over + under))));
      }
    }
    return this.value;
  }

  /** Writes each item's `share` from `at` on, scaled to give just the load that the price calls for, if it is near that. */
  writeShares(shares: Float32Array, at: number): void {
    const { profits, demands, price, band, count, load } = this;
    const limit = this.limits[this.site];
    const wanted = price > 0 ? limit : price < 0 ? this.leastLoad : Math.min(load, limit);
    const scale = (load > 0 && this.imbalance === 0 ? wanted / load : 1) / (4 * band);
    for (let k = 0; k < count; k++) {
      const gain = profits[k] - price * demands[k];
      shares[at + k] = scale * (Math.abs(gain + band) - Math.abs(gain - band) + 2 * band);
    }
  }

  /** How much of an item the site takes at the last price. */
  share(item: number): number {
    const gain = this.profits[item] - this.price * this.demands[item];
    return (Math.abs(gain + this.band) - Math.abs(gain - this.band)) / (4 * this.band) + 0.5;
  }
}

/** Where all demands are equal, a site can hold only a whole number of them. */
function usableCapacities(instance: CpmpInstance): Float64Array {
  const [first] = instance.demands;
  const limits = loadLimits(instance);
  return first > 0 && hasEqualDemands(instance)
    ? limits.map((limit) => first * Math.floor(limit / first))
    : limits;
}
