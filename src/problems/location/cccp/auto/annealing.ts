import { acceptanceThreshold, geometricCooling } from "../../../../algorithms/local-search/annealing.js";
import { OverloadPenalties } from "../../../../algorithms/local-search/overload-penalties.js";
import { mean } from "../../../../collections/arrays.js";
import type { Random } from "../../../../runtime/random.js";
import type { Clusters } from "../clusters.js";
import { Borders } from "./borders.js";

export interface Schedule {
  readonly sweeps: number;
  /** Both in units of the mean cost of a point. */
  readonly initialTemperature: number;
  readonly finalTemperature: number;
  /** The price of each cluster's capacity, where it is known. Only points near the priced borders then move. */
  readonly prices?: Float64Array;
  /** How many other clusters each point may go to. */
  readonly width?: number;
  stop(): boolean;
}

const tuning = {
  /** The borders are listed again after this many sweeps. */
  sweepsPerSurvey: 12,
  /** How many other clusters each point may go to, unless the schedule says. */
  width: 3,
  /** A point is on a border while the other cluster costs it so much more: in mean costs, or at prices in first temperatures. */
  reach: { plain: 2.5, priced: 20 },
  /**
   * The first penalty weight, in mean costs for each mean demand. At prices it is times `priced` × the first temperature,
   * plus a share of the price: a cluster that grows moves its centroid too, so that its price alone does not hold it.
   */
  firstWeight: { plain: 0.6, priced: 10, perPrice: 0.1 },
  /** The weights aim at this share of overloaded clusters at first, and at none in the end. */
  firstShare: 0.25,
  /** How far a weight may change in a sweep: `perSchedule` shared among the sweeps, or among `fewestSweeps`. */
  penaltySpeed: { perSchedule: 20, fewestSweeps: 60 },
  /** From this share of the schedule on, only improvements are accepted. */
  descentPhase: 0.95,
  /** A schedule that has met no feasible partition goes on up to this multiple of its length. */
  overtime: 1.5,
  /** The centroids move too, so distances to them tell a change only to within `always` + `perPoint` / size. */
  uncertainty: { always: 0.06, perPoint: 0.7 },
  /** A move whose estimate is worse than this many temperatures has no real chance, and draws no random number. */
  mostTemperatures: 8,
};

/**
 * Anneals by shifts and swaps across borders, on the exact objective. An overload is allowed at a penalty that rises while
 * it lasts. Leaves the clusters at the best feasible partition on the way, and returns whether there was one.
 */
export function anneal(clusters: Clusters, schedule: Schedule, random: Random): boolean {
  const { p, loads, limit, clusterOf } = clusters;
  const { sweeps, initialTemperature, prices = new Float64Array(p) } = schedule;
  const { firstWeight, penaltySpeed, overtime } = tuning;
  const unitCost = clusters.total / clusterOf.length || 1;
  const unitWeight =
    (unitCost / (mean(clusters.demands) || 1)) *
    (schedule.prices ? firstWeight.priced * initialTemperature : 1);
  const reach = unitCost * (schedule.prices ? tuning.reach.priced * initialTemperature : tuning.reach.plain);
  const borders = new Borders(clusters, schedule.width ?? tuning.width);
  const penalties = new OverloadPenalties(
    prices.map((price) => unitWeight * firstWeight.plain + firstWeight.perPrice * price),
  );
  const speed = penaltySpeed.perSchedule / Math.max(penaltySpeed.fewestSweeps, sweeps);
  const temperatureAt = geometricCooling(initialTemperature, schedule.finalTemperature);
  const rates = new Float64Array(p);
  const best = clusterOf.slice();
  let bestTotal = Infinity;
  for (let sweep = 0; sweep < (bestTotal < Infinity ? 1 : overtime) * sweeps && !schedule.stop(); sweep++) {
    const progress = Math.min(1, (sweep + 1) / sweeps);
    if (sweep % tuning.sweepsPerSurvey === 0) borders.survey(prices, sweep < sweeps ? reach : Infinity);
    for (let cluster = 0; cluster < p; cluster++)
      rates[cluster] = prices[cluster] + penalties.weights[cluster];
    const descends = progress > tuning.descentPhase && bestTotal < Infinity;
    sweepBorders(clusters, borders, rates, descends ? 0 : unitCost * temperatureAt(progress), random);
    if (clusters.feasible && clusters.total < bestTotal) {
      bestTotal = clusters.total;
      best.set(clusterOf);
    }
    penalties.adapt(
      (cluster) => loads[cluster] > limit,
      tuning.firstShare * (1 - progress * progress),
      speed,
    );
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
    const uncertainty =
      tuning.uncertainty.always +
      tuning.uncertainty.perPoint / Math.min(members[lower].length, members[higher].length);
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
      if (estimate > tuning.mostTemperatures * temperature) continue;
      const threshold = acceptanceThreshold(temperature, random);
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
