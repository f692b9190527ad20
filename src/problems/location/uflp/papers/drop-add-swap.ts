import { z } from "zod";
import { indices } from "../../../../collections/arrays.js";
import { defineMethod } from "../../../../framework/problem.js";
import type { Random } from "../../../../runtime/random.js";
import { flagged } from "../../shared/site-sets.js";
import type { Costs } from "../../shared/uncapacitated/costs.js";
import { SitingIncumbent } from "../../shared/uncapacitated/incumbent.js";
import type { SitingInstance } from "../../shared/uncapacitated/instance.js";
import type { SitingRun } from "../../shared/uncapacitated/solution.js";
import { IncrementalSearch } from "../../shared/uncapacitated/swap/incremental-search.js";
import type { BestMove, Survey } from "../../shared/uncapacitated/swap/swap-search.js";

/** Sorted lists only save time. Those for many starts are long, as if few sites were open, and those for one are short. */
const lists = { fewOpen: 5, sitesPerOpen: 10 };

export const dropAddSwap = defineMethod({
  summary: "Multistart local search that drops a site whenever that pays (Tseng and Wu 2009)",
  parameters: z.object({
    variant: z
      .enum(["mdas", "das", "drop"])
      .default("mdas")
      .describe("random starts, one start with all sites open, or that start with drops alone"),
    starts: z.int().positive().default(10).describe("the random starts of mdas"),
  }),
  run(instance: SitingInstance, run: SitingRun, { variant, starts }): void {
    const incumbent = new SitingIncumbent(instance, run);
    const { costs } = incumbent;
    incumbent.ensureIfLarge();
    const search = new IncrementalSearch(
      costs,
      variant === "mdas" ? lists.fewOpen : costs.siteCount / lists.sitesPerOpen,
    );
    if (run.best && costs.expired()) return;
    const { state } = search;
    for (
      let start = 0;
      start < (variant === "mdas" ? starts : 1) && (run.iterate() || start === 0);
      start++
    ) {
      const drawn = variant === "mdas" ? tossCoins(costs, run.random) : indices(costs.siteCount);
      search.load((start === 0 && incumbent.given) || drawn);
      incumbent.offer(state.sites, state.cost);
      for (let moves = 0; moves <= costs.siteCount && !run.stopped; moves++) {
        const move = chooseMove(search.survey(), variant === "drop");
        if (!move.improves) break;
        search.move(move.opening, move.closing);
      }
      incumbent.offer(state.sites, state.cost);
    }
  },
});

/** Every move improves, so the paper's ban on undoing the last one never applies. */
function chooseMove({ add, drop, swap }: Survey, dropsOnly: boolean): BestMove {
  if (drop.improves || dropsOnly) return drop;
  return add.saving > swap.saving ? add : swap;
}

function tossCoins({ required }: Costs, random: Random): number[] {
  const sites = flagged(required.map((must) => must || random.below(2)));
  return sites.length > 0 ? sites : [random.below(required.length)];
}
