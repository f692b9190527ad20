import { z } from "zod";
import { defineMethod } from "../../../../../framework/problem.js";
import type { Costs } from "../costs.js";
import { SitingIncumbent } from "../incumbent.js";
import type { SitingInstance } from "../instance.js";
import type { SitingRun } from "../solution.js";
import { IncrementalSearch } from "./incremental-search.js";
import { FastInterchange } from "./swap-search.js";

/** How often a long descent shows what it has, in seconds. */
const showInterval = 0.25;

export const swap = defineMethod({
  summary: "Best-improvement swaps from a random start (Whitaker 1983; Resende and Werneck 2004)",
  parameters: z.object({
    variant: z
      .enum(["incremental", "whitaker"])
      .default("incremental")
      .describe(
        "Resende and Werneck's sparse tables, or Whitaker's fast interchange; the moves are the same",
      ),
  }),
  run(instance: SitingInstance, run: SitingRun, { variant }): void {
    const incumbent = new SitingIncumbent(instance, run);
    const { costs } = incumbent;
    incumbent.ensure(startingCount(costs));
    const search =
      variant === "whitaker"
        ? new FastInterchange(costs)
        : new IncrementalSearch(costs, incumbent.sites.length);
    if (costs.expired()) return;
    const { state } = search;
    search.load(incumbent.sites);
    let moves = 0;
    for (let shown = run.limits.elapsed; run.iterate() && search.step(); moves++) {
      if (run.limits.elapsed < shown + showInterval) continue;
      incumbent.offer(state.sites, state.cost);
      shown = run.limits.elapsed;
    }
    incumbent.offer(state.sites, state.cost);
    run.details.moves = moves;
  },
});

/** Where the number of sites is free, the square root of all is never far off. */
function startingCount({ fewest, most, siteCount }: Costs): number {
  return Math.min(most, Math.max(fewest, Math.round(Math.sqrt(siteCount))));
}
