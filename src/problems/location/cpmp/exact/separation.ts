import { total } from "../../../../collections/arrays.js";
import type { Random } from "../../../../runtime/random.js";
import { type CpmpInstance, loadLimits } from "../instance.js";
import { clusterSize } from "../size.js";
import type { MasterSolution } from "./master.js";
import type { Cut, Row } from "./rows.js";
import { Support } from "./support.js";
import { type Candidate, WeightingSearch } from "./weighting-search.js";

const tuning = {
  /** Sets grow from so many clients for each fractional median, and from some more. Neighbours lead to much the same sets. */
  seeds: { perMedian: 3, extra: 30 },
  /** A subset row has at most this many clients, whose weights are multiples of one over a divisor. */
  largestSubset: 9,
  divisors: [2, 3],
  /** How many of one round's cuts of each kind a client may be in, on average. */
  overlap: 3,
};

/** How far the search for cuts goes. */
interface SeparationOptions {
  /** How many cuts of each kind to return. Subset-row cuts make pricing harder than capacity cuts do. */
  readonly most: { readonly areas: number; readonly subsets: number };
  readonly random: Random;
  /** The master's rows, which its approximate solution may violate a little. */
  readonly known: readonly Row[];
  /** Once this is true the search ends with what it has. */
  stop(): boolean;
}

/**
 * Finds violated rounding cuts. Written as Gomory did, each says Σ tent(a mod 1) × cluster ≥ 1, where the tent rises
 * from 0 to 1 at the remainder and falls back to 0. So a cut is violated where few clusters straddle its clients.
 */
export function separate(
  instance: CpmpInstance,
  solution: Pick<MasterSolution, "shares" | "noise">,
  { random, most, known, stop }: SeparationOptions,
): Cut[] {
  const support = new Support(solution, instance.space.clientCount);
  const order = random.shuffle(support.clients.slice());
  const distinct = support.distinctClients(order);
  const seeds = distinct.subarray(0, tuning.seeds.perMedian * total(support.values) + tuning.seeds.extra);
  const search = new WeightingSearch(support, distinct, random);
  const capacities = loadLimits(instance);
  const size = clusterSize(instance);
  for (const seed of seeds) {
    if (stop()) break;
    const capacity = capacities[support.sites[support.sets[support.starts[seed]]]];
    // Divided by the minimum load, demands say how many medians an area can keep busy.
    for (const divisor of [capacity, instance.minLoad]) {
      if (divisor > 0 && divisor < Infinity) search.growArea(seed, instance.demands, divisor, size);
    }
  }
  const knownKeys = new Set(known.map((row) => row.kind === "cut" && row.key));
  const take = (): Candidate[] => search.take().filter(({ cut }) => !knownKeys.has(cut.key));
  const areas = take();
  if (most.subsets > 0 && !stop()) {
    search.findTriples();
    for (const divisor of tuning.divisors) {
      for (const seed of seeds) search.growSubset(seed, divisor, tuning.largestSubset);
    }
  }
  const { clientCount } = instance.space;
  return [...spreadOut(areas, clientCount, most.areas), ...spreadOut(take(), clientCount, most.subsets)];
}

/** The best cuts, with no client in many of them. */
function spreadOut(candidates: Candidate[], clientCount: number, most: number): Cut[] {
  const uses = new Int32Array(clientCount);
  const chosen: Cut[] = [];
  for (const { cut } of candidates.sort((a, b) => b.score - a.score)) {
    if (chosen.length >= most) break;
    if (cut.clients.reduce((sum, client) => sum + uses[client], 0) >= tuning.overlap * cut.clients.length)
      continue;
    for (const client of cut.clients) uses[client]++;
    chosen.push(cut);
  }
  return chosen;
}
