import { addMultiple } from "../../../../collections/arrays.js";
import { type Basket, none } from "./basket.js";
import type { Shortlist } from "./shortlist.js";

/** Which moves a tabu search allows. */
interface TabuList {
  /** An asset may neither enter nor leave while its entry exceeds `now`... */
  readonly until: Int32Array;
  readonly now: number;
  /** ...unless the move could change the value by less than this. */
  readonly aspiration: number;
}

/**
 * Lower bounds on what each move does to a basket's value, in O(1) a move. The constraints stay priced at their present
 * multipliers, and the other held assets readjust freely. With H = G_SS⁻¹, asset j entering with weight t in place of
 * the weight x in slot s then adds unexplainedⱼ t² + (coefficientₛⱼ t − x)² / Hₛₛ to the linear terms.
 */
export class Neighbourhood {
  private readonly basket: Basket;
  /** For each asset, half the fit's gradient. */
  private readonly gradient: Float64Array;
  /** For each segment, half the Lagrangean's gradient, and the price of its charges. */
  private readonly rates: Float64Array;
  private readonly fees: Float64Array;

  constructor(basket: Basket) {
    const { fit, assetOf } = basket.selection;
    this.basket = basket;
    this.gradient = new Float64Array(fit.size);
    this.rates = new Float64Array(assetOf.length);
    this.fees = new Float64Array(assetOf.length);
  }

  /** Lists the most promising additions, removals and swaps. */
  listExchanges(list: Shortlist, tabu: TabuList): void {
    const { basket } = this;
    const { count, forced } = basket.selection;
    const { assets, inverse, capacity } = basket.regression;
    this.price();
    list.clear();
    if (basket.held < capacity) this.listEntries(list, tabu, none, 0);
    for (let slot = 0; slot < basket.held; slot++) {
      if (forced[assets[slot]]) continue;
      const weight = basket.values[basket.rowCount + slot];
      const removal = this.release(slot) + (weight * weight) / inverse[slot * capacity + slot];
      const allowed = tabu.until[assets[slot]] <= tabu.now || removal < tabu.aspiration;
      if (allowed && basket.held > count.lower) list.offer(removal, slot, none);
      this.listEntries(list, tabu, slot, removal);
    }
  }

  /** Lists the most promising changes of segment. */
  listSwitches(list: Shortlist): void {
    const { basket } = this;
    const { firstSegment, lower, upper, slopes, charges } = basket.selection;
    const { assets, inverse, capacity } = basket.regression;
    const { rowCount, multipliers } = basket;
    list.clear();
    for (let slot = 0; slot < basket.held; slot++) {
      const present = basket.segments[slot];
      const weight = basket.values[rowCount + slot];
      const curvature = 1 / inverse[slot * capacity + slot];
      for (let segment = firstSegment[assets[slot]]; segment < firstSegment[assets[slot] + 1]; segment++) {
        if (segment === present) continue;
        const extraSlope = this.priced(slopes, segment) - this.priced(slopes, present);
        const fee = 2 * (this.priced(charges, segment) - this.priced(charges, present) + extraSlope * weight);
        const rate = extraSlope - multipliers[rowCount + slot];
        const shift = Math.min(upper[segment] - weight, Math.max(lower[segment] - weight, -rate / curvature));
        list.offer(fee + shift * (curvature * shift + 2 * rate), slot, segment);
      }
    }
  }

  private price(): void {
    const { basket, gradient, rates, fees } = this;
    const { assetOf, slopes, charges } = basket.selection;
    const { linear, gramRows, slotOf } = basket.regression;
    for (let j = 0; j < gradient.length; j++) gradient[j] = -linear[j];
    for (let s = 0; s < basket.held; s++)
      addMultiple(gradient, gramRows[s], basket.values[basket.rowCount + s]);
    for (let segment = 0; segment < rates.length; segment++) {
      rates[segment] = gradient[assetOf[segment]] + this.priced(slopes, segment);
      fees[segment] = slotOf[assetOf[segment]] === none ? 2 * this.priced(charges, segment) : Infinity;
    }
  }

  private priced(entries: Float64Array, segment: number): number {
    const { rowCount, multipliers } = this.basket;
    let price = 0;
    for (let r = 0; r < rowCount; r++) price += multipliers[r] * entries[segment * rowCount + r];
    return price;
  }

  /** The linear part of emptying a slot: its range no longer binds, and its charges lapse. */
  private release(slot: number): number {
    const { multipliers, values, rowCount, segments, selection } = this.basket;
    const place = rowCount + slot;
    return 2 * (multipliers[place] * values[place] - this.priced(selection.charges, segments[slot]));
  }

  /** Offers every segment of every other asset as the successor of `slot`, whose removal costs `removal`. */
  private listEntries(list: Shortlist, tabu: TabuList, slot: number, removal: number): void {
    const { basket, rates, fees } = this;
    const { assetOf, lower, upper } = basket.selection;
    const { unexplained, coefficients, inverse, capacity, assets } = basket.regression;
    const { until, now, aspiration } = tabu;
    const overlaps = slot === none ? unexplained : coefficients[slot];
    const scale = slot === none ? 0 : 1 / inverse[slot * capacity + slot];
    const pull = slot === none ? 0 : scale * basket.values[basket.rowCount + slot];
    const cutoff = slot !== none && until[assets[slot]] > now ? aspiration : Infinity;
    let needed = removal - Math.min(list.threshold, cutoff);
    for (let segment = 0; segment < rates.length; segment++) {
      const asset = assetOf[segment];
      const overlap = overlaps[asset];
      const descent = overlap * pull - rates[segment];
      const curvature = unexplained[asset] + overlap * overlap * scale;
      // Whatever its range, the newcomer gains at most descent² / curvature, and nothing if descent is negative.
      if (descent * (descent + Math.abs(descent)) < 2 * (needed + fees[segment]) * curvature) continue;
      const weight = Math.min(upper[segment], Math.max(lower[segment], descent / curvature));
      const estimate = removal + fees[segment] + weight * (curvature * weight - 2 * descent);
      if (!(estimate < (until[asset] > now ? aspiration : cutoff))) continue;
      list.offer(estimate, slot, segment);
      needed = removal - Math.min(list.threshold, cutoff);
    }
  }
}
