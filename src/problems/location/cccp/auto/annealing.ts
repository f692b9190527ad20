import { mean } from "../../../../collections/arrays.js";
import type { Random } from "../../../../runtime/random.js";
import type { Clusters } from "../clusters.js";
import { Borders } from "./borders.js";

export interface Schedule {
  readonly sweeps: number;
  /** The first and the last temperature, in units of the mean cost of a point. */
  readonly hot: number;
  readonly cold: number;
  /** The price of each cluster's capacity, where it is known. Only points near the priced borders then move. */
  readonly prices?: Float64Array;
  /** How many other clusters each point may go to. */
  readonly width?: number;
  stop(): boolean;
}

const sweepsPerSurvey = 12;
/** The first rate of an overload: in mean costs of a point for each mean demand. */
const firstRate = 0.6;
/** The rates aim at this share of overloaded clusters at first, and at none in the end. */
const firstShare = 0.25;

/**
 * Anneals by shifts and swaps across borders, on the exact objective. An overload is allowed at a penalty that rises while
 * it lasts. Leaves the clusters at the best feasible partition on the way, and returns whether there was one.
 */
export function anneal(clusters: Clusters, schedule: Schedule, random: Random): boolean {
  const { p, loads, limit, clusterOf } = clusters;
  const { sweeps, hot, cold, prices = new Float64Array(p) } = schedule;
  const unitCost = clusters.total / clusterOf.length || 1;
  const unitRate = (unitCost / (mean(clusters.demands) || 1)) * (schedule.prices ? 10 * hot : 1);
  const reach = unitCost * (schedule.prices ? 20 * hot : 2.5);
  const borders = new Borders(clusters, schedule.width ?? 3);
  const penaltyWeights = new Float64Array(p).fill(unitRate * firstRate);
  const rates = new Float64Array(p);
  const best = clusterOf.slice();
  let bestTotal = Infinity;
  for (let sweep = 0; sweep < (bestTotal < Infinity ? 1 : 1.5) * sweeps && !schedule.stop(); sweep++) {
    const progress = Math.min(1, (sweep + 1) / sweeps);
    if (sweep % sweepsPerSurvey === 0) borders.survey(prices, sweep < sweeps ? reach : Infinity);
    for (let cluster = 0; cluster < p; cluster++) rates[cluster] = prices[cluster] + penaltyWeights[cluster];
    const temperature =
      progress > 0.95 && bestTotal < Infinity ? 0 : unitCost * hot * (cold / hot) ** progress;
    sweepBorders(clusters, borders, rates, temperature, random);
    if (clusters.feasible && clusters.total < bestTotal) {
      bestTotal = clusters.total;
      best.set(clusterOf);
    }
    const speed = 20 / Math.max(60, sweeps);
    const tolerated = firstShare * (1 - progress * progress);
    for (let cluster = 0; cluster < p; cluster++) {
      penaltyWeights[cluster] *= 1 + speed * (Number(loads[cluster] > limit) - tolerated);
    }
  }
  if (bestTotal < Infinity) clusters.load(best);
  return bestTotal < Infinity;
}

/** Each point of each border tries a shift, or a swap with a random point of the same border. */
function sweepBorders(
  clusters: Clusters,
  borders: Borders,
  rates: Float64Array,
  temperature: number,
  random: Random,
): void {
  const { p, clusterOf, demands, loads, limit, members } = clusters;
  const { keys, points, count } = borders;
  for (let from = 0, to = 0; from < count; from = to) {
    while (to < count && keys[to] === keys[from]) to++;
    const lower = Math.floor(keys[from] / p);
    const higher = keys[from] - lower * p;
    // The centroids move too, so that distances to them tell the change only to within this share.
    const uncertainty = 0.06 + 0.7 / Math.min(members[lower].length, members[higher].length);
    for (let entry = from; entry < to; entry++) {
      const point = points[entry];
      const own = clusterOf[point];
      if (own !== lower && own !== higher) continue;
      const target = lower + higher - own;
      let partner = points[from + random.below(to - from)];
      if (clusterOf[partner] !== target) partner = -1;
      if (partner < 0 && members[own].length === 1) continue;

      let shift = demands[point];
      let before = clusters.distance(point, own);
      let after = clusters.distance(point, target);
      if (partner >= 0) {
        shift -= demands[partner];
        before += clusters.distance(partner, target);
        after += clusters.distance(partner, own);
      }
      const penalty =
        rates[own] * overloadChange(loads[own] - limit, -shift) +
        rates[target] * overloadChange(loads[target] - limit, shift);
      const estimate = after - before - uncertainty * (after + before) + penalty;
      if (estimate > 8 * temperature) continue;
      const threshold = -temperature * Math.log(1 - random.next());
      if (estimate > threshold) continue;
      if (
        clusters.change(own, point, partner) + clusters.change(target, partner, point) + penalty <
        threshold
      ) {
        clusters.exchange(point, target, partner);
      }
    }
  }
}

function overloadChange(excess: number, added: number): number {
  return Math.max(0, excess + added) - Math.max(0, excess);
}
