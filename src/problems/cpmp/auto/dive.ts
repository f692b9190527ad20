import { Volume } from "../../../drivers/dual-ascent.js";
import { sortByKey } from "../../../geometry/select.js";
import { indices } from "../../../geometry/space.js";
import type { Random } from "../../../run/random.js";
import type { CpmpInstance } from "../instance.js";
import { type CpmpRelaxation, closed, opened, undecided } from "../relaxation.js";
import { tune } from "./tune.js";

/** Chooses medians by opening the sites that the relaxation likes best, a few at a time, and letting the rest adjust. */
export function dive(
  instance: CpmpInstance,
  relaxation: CpmpRelaxation,
  root: Volume,
  random: Random,
  noise = 0,
): Int32Array {
  if (root.value === Infinity) throw new Error("no dive");
  const { p } = instance;
  const { siteStates, knapsack } = relaxation;
  const before = siteStates.slice();
  const claimed = new Uint8Array(instance.space.clientCount);
  let ascent = root;
  let openCount = instance.mustOpen.length;
  while (openCount < p) {
    const keys = ascent.average.map((share) => -share * (1 + noise * random.next()));
    const order = indices(keys.length);
    sortByKey(keys, order, 0, keys.length);
    claimed.fill(0);
    let quota = Math.ceil((p - openCount) * (tune.quota ?? 0.2));
    for (let k = 0; k < order.length && openCount < p; k++) {
      const site = order[k];
      if (siteStates[site] !== undecided) continue;
      const sure = ascent.average[site] > 0.9;
      if (!sure && quota <= 0) break;
      relaxation.pack(site, ascent.multipliers);
      const packed = knapsack.packed.subarray(0, knapsack.packedCount);
      const overlap = packed.reduce((count, client) => count + claimed[client], 0);
      if (!sure) quota--;
      if (!sure && (overlap > 0 || (instance.selfService && claimed[site]))) continue;
      for (const client of packed) claimed[client] = 1;
      if (instance.selfService) claimed[site] = 1;
      siteStates[site] = opened;
      openCount++;
    }
    if (openCount === p) break;
    const previous = ascent;
    ascent = new Volume(relaxation, previous.multipliers, {
      factor: tune.df ?? 0.02,
      patience: 5,
      shrink: 0.8,
    });
    ascent.average.set(previous.average);
    ascent.direction.set(previous.direction);
    for (let step = 0; step < (tune.dsteps ?? 50); step++) ascent.step(ascent.value * 1.01);
  }
  const medians = indices(siteStates.length).filter((site) => siteStates[site] === opened);
  siteStates.set(before);
  void closed;
  return medians;
}
