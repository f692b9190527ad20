import type { Volume } from "../../../../../algorithms/lagrangean/dual-ascent.js";
import { indices } from "../../../../../collections/arrays.js";
import { sortByKey } from "../../../../../geometry/select.js";
import type { Random } from "../../../../../runtime/random.js";
import type { CpmpInstance } from "../../instance.js";
import { ascend } from "../../lagrangean/ascent.js";
import type { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import type { SiteKnapsack } from "../../lagrangean/site-knapsack.js";
import { closed, opened, undecided } from "../../lagrangean/site-states.js";

interface DivePlan {
  /** Each site's share is raised by up to this fraction, at random, so that dives differ. */
  readonly noise: number;
  readonly random: Random;
  /** Once this is true the remaining medians are chosen at once. */
  stop(): boolean;
  /** Where the number of sites is free, the dive gives up at a bound that passes this test. */
  prunes?(bound: number): boolean;
}

/** The `noise` of a dive that should differ from the plain one. */
export const diversifyingNoise = 0.5;

const tuning = {
  /** The part of the missing medians that a round opens, besides those that are open by more than `certain`. */
  openedPerRound: 0.25,
  certain: 0.9,
  /** Only the most open sites take part, this many for each median. */
  sitesPerMedian: 8,
  /** A round changes the relaxation little, so a few short steps follow it. */
  stepsPerRound: 30,
  steps: { factor: 0.005, patience: 5 },
  /** Where the number of sites is free, each round averages from nothing, which takes more. */
  stepsInRange: 60,
  /** There the sites with the best reduced values take part: so many for each that is open, and `more`. */
  coreInRange: { perMedian: 3, more: 60 },
  /** The shares from which a site may open, and from which it opens outside the quota. Noise blurs both. */
  rounding: { likely: 0.5, veryLikely: 0.8, closedPerRound: 0.5 },
};

/** Chooses medians by opening the sites that are most open in the relaxation, a few at a time, and letting the rest adjust. */
export function dive(
  instance: CpmpInstance,
  relaxation: CpmpRelaxation,
  root: Volume,
  plan: DivePlan,
): Int32Array {
  const { siteStates } = relaxation;
  const before = siteStates.slice();
  const ranking = (shares: Float64Array): Int32Array => rankUndecided(siteStates, shares, plan);
  for (const site of ranking(root.average).subarray(tuning.sitesPerMedian * instance.p))
    siteStates[site] = closed;

  let ascent = root;
  for (let missing = instance.p - instance.mustOpen.length; missing > 0; ) {
    const order = ranking(ascent.average);
    if (order.length <= missing || plan.stop()) {
      for (const site of order.subarray(0, missing)) siteStates[site] = opened;
      break;
    }
    missing -= openBest(instance, relaxation, ascent, order, missing);
    if (missing === 0) break;
    const stop = (_: Volume, step: number): boolean => step >= tuning.stepsPerRound;
    ascent = ascend(relaxation, ascent.multipliers, { ...tuning.steps, after: ascent, stop });
  }
  const medians = indices(siteStates.length).filter((site) => siteStates[site] === opened);
  siteStates.set(before);
  return medians;
}

/**
 * The same where the number of sites is free: it ends when the relaxation wants no more. Returns the sites, which hold
 * the total demand, and the last multipliers; or nothing if it runs into a dead end. It leaves its sites opened, and some others closed.
 */
export function diveInRange(
  instance: CpmpInstance,
  relaxation: CpmpRelaxation,
  root: Volume,
  plan: DivePlan,
): { medians: number[]; multipliers: Float64Array } | undefined {
  const { siteStates, selection } = relaxation;
  if (!selection || root.value === Infinity) return undefined;
  closeOutsideCore(relaxation, selection, root.average);
  let ascent = root;
  while (!plan.stop()) {
    if (ascent.value === Infinity || plan.prunes?.(ascent.value)) return undefined;
    const { average } = ascent;
    const order = rankUndecided(siteStates, average, plan);
    if (order.every((site) => average[site] < 1 - tuning.certain || average[site] > tuning.certain)) {
      for (const site of order) if (average[site] > tuning.certain) siteStates[site] = opened;
      break;
    }
    roundInRange(
      instance,
      relaxation,
      ascent,
      order.filter((site) => average[site] <= tuning.certain),
      plan.noise,
    );
    // The knapsack over the sites may change its mind anywhere, so the shares are averaged afresh.
    ascent = ascend(relaxation, ascent.multipliers, {
      ...tuning.steps,
      stop: ({ value }, step) => step >= tuning.stepsInRange || plan.prunes?.(value) === true,
    });
  }
  const { multipliers, subgradient, primal } = ascent;
  if (relaxation.evaluate(multipliers, subgradient.slice(), primal.slice()) === Infinity) return undefined;
  for (const site of selection.completion) siteStates[site] = opened;
  return { medians: [...siteStates.keys()].filter((site) => siteStates[site] === opened), multipliers };
}

/** Closes the sites that the relaxation does not use, except for those with the best reduced values. */
function closeOutsideCore(
  { siteStates, chosen }: CpmpRelaxation,
  selection: SiteKnapsack,
  shares: Float64Array,
): void {
  const { perMedian, more } = tuning.coreInRange;
  const outside = indices(siteStates.length)
    .filter((site) => siteStates[site] === undecided)
    .sort((a, b) => selection.reducedValue(b) - selection.reducedValue(a))
    .subarray(perMedian * chosen.length + more);
  for (const site of outside)
    if (shares[site] < 1 - tuning.certain && selection.shares[site] === 0) siteStates[site] = closed;
}

/**
 * Settles some of the doubtful sites, which are in the order of their shares. It opens likely ones or, if there are none,
 * closes the least open, since an unlikely site that is opened leaves its capacity to waste.
 */
function roundInRange(
  instance: CpmpInstance,
  relaxation: CpmpRelaxation,
  ascent: Volume,
  doubtful: Int32Array,
  noise: number,
): void {
  const { siteStates, chosen } = relaxation;
  const { average } = ascent;
  const { likely, veryLikely, closedPerRound } = tuning.rounding;
  const openable = doubtful.filter((site) => average[site] >= likely * (1 - noise));
  if (openable.length === 0) {
    const partial = doubtful.filter((site) => average[site] >= 1 - tuning.certain);
    for (const site of partial.subarray(-Math.ceil(closedPerRound * partial.length)))
      siteStates[site] = closed;
    return;
  }
  const missing = doubtful.reduce((sum, site) => sum + average[site], 0);
  openBest(instance, relaxation, ascent, openable, Math.ceil(missing));
  // At the greatest number of sites, the very likely ones may be too many.
  if (chosen.length >= (instance.openRange?.most ?? Infinity)) return;
  const least = veryLikely + noise * (tuning.certain - veryLikely);
  for (const site of openable) if (average[site] > least) siteStates[site] = opened;
}

function rankUndecided(
  siteStates: Uint8Array,
  shares: Float64Array,
  { noise, random }: DivePlan,
): Int32Array {
  const keys = shares.map((share) => -share * (1 + noise * random.next()));
  const order = indices(keys.length);
  sortByKey(keys, order, 0, keys.length);
  return order.filter((site) => siteStates[site] === undecided);
}

/** Opens the first sites of an order, but no two that want the same client. Returns how many. */
function openBest(
  instance: CpmpInstance,
  relaxation: CpmpRelaxation,
  ascent: Volume,
  order: Int32Array,
  missing: number,
): number {
  const { knapsack } = relaxation;
  const claimed = new Uint8Array(instance.space.clientCount);
  let quota = Math.ceil(missing * tuning.openedPerRound);
  let count = 0;
  for (const site of order) {
    const isCertain = ascent.average[site] > tuning.certain;
    if (count === missing || (!isCertain && quota-- <= 0)) break;
    relaxation.pack(site, ascent.multipliers);
    const wanted = [
      ...knapsack.packed.subarray(0, knapsack.packedCount),
      ...(instance.selfService ? [site] : []),
    ];
    if (!isCertain && wanted.some((client) => claimed[client])) continue;
    for (const client of wanted) claimed[client] = 1;
    relaxation.siteStates[site] = opened;
    count++;
  }
  return count;
}
