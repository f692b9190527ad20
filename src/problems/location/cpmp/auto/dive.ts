import type { Volume } from "../../../../algorithms/lagrangean/dual-ascent.js";
import { indices } from "../../../../collections/arrays.js";
import { sortByKey } from "../../../../geometry/select.js";
import type { Random } from "../../../../runtime/random.js";
import type { CpmpInstance } from "../instance.js";
import { ascend } from "../lagrangean/ascent.js";
import { type CpmpRelaxation, closed, opened, undecided } from "../lagrangean/relaxation.js";

export interface DivePlan {
  /** Each site's share is raised by up to this fraction, at random, so that dives differ. */
  readonly noise: number;
  readonly random: Random;
  /** Once this is true the remaining medians are chosen at once. */
  stop(): boolean;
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
  const ranking = (shares: Float64Array): Int32Array => {
    const keys = shares.map((share) => -share * (1 + plan.noise * plan.random.next()));
    const order = indices(keys.length);
    sortByKey(keys, order, 0, keys.length);
    return order.filter((site) => siteStates[site] === undecided);
  };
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
