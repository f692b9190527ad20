import { createInstance } from "../../../../src/problems/instance.js";
import { Random } from "../../../../src/runtime/random.js";
import { tinyCase } from "../cpmp/tiny.js";

/** A seeded instance of a few clients that draws on every option, with its optimum (Infinity if none) by enumeration. */
export async function tinyCflp(seed: number) {
  const { input: cpmp, distances, optimumOf } = await tinyCase(seed);
  const { p: _p, ...rest } = cpmp;
  const random = new Random(seed, 1);
  const sites = distances[0].length;
  const openingCosts = Array.from({ length: sites }, () => random.below(seed % 3 ? 25 : 4));
  const minSites = random.next() < 0.3 ? random.integer(1, sites) : undefined;
  const maxSites = random.next() < 0.3 ? random.integer(minSites ?? 1, sites) : undefined;
  let optimum = Infinity;
  for (let p = minSites ?? 1; p <= (maxSites ?? sites); p++)
    optimum = Math.min(optimum, optimumOf({ p, openingCosts }));
  return { instance: await createInstance("cflp", { ...rest, openingCosts, minSites, maxSites }), optimum };
}
