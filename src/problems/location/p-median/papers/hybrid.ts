import { z } from "zod";
import { defineMethod } from "../../../../framework/problem.js";
import { SitingIncumbent } from "../../shared/uncapacitated/incumbent.js";
import type { SitingInstance } from "../../shared/uncapacitated/instance.js";
import type { SitingRun } from "../../shared/uncapacitated/solution.js";
import { IncrementalSearch } from "../../shared/uncapacitated/swap/incremental-search.js";
import { construct, constructions } from "./construction.js";
import { difference, ElitePool, type Member } from "./elite-pool.js";

export const hybrid = defineMethod({
  summary: "Multistart swaps with path-relinking and post-optimisation (Resende and Werneck 2003)",
  parameters: z.object({
    starts: z.int().positive().default(32).describe("the constructions"),
    elites: z.int().nonnegative().default(10).describe("the size of the pool; 0 gives a plain multistart"),
    construction: z.enum(constructions).default("sample").describe("how a start is built"),
    postOptimisation: z.boolean().default(true).describe("relink the pool's pairs until that stops paying"),
  }),
  run(instance: SitingInstance, run: SitingRun, { starts, elites, construction, postOptimisation }): void {
    const incumbent = new SitingIncumbent(instance, run);
    incumbent.ensure();
    const relinker = new Relinker(incumbent);
    let pool = new ElitePool(elites);
    for (let start = 0; start < starts && run.iterate(); start++) {
      if (start === 0 && incumbent.given) relinker.search.load(incumbent.given);
      else construct(construction, relinker.search, run.random);
      if (incumbent.costs.expired()) break;
      const found = relinker.descend();
      const partner = pool.partnerFor(found, run.random);
      if (partner) pool.add(relinker.relink(...byCost(found, partner)));
      pool.add(found);
    }
    let generations = 0;
    for (let before = Infinity; postOptimisation && incumbent.cost < before && run.iterate(); generations++) {
      before = incumbent.cost;
      const { members } = pool;
      pool = new ElitePool(elites);
      for (const [k, one] of members.entries()) {
        for (const other of members.slice(0, k)) {
          const [better, worse] = byCost(one, other);
          if (!run.stopped) pool.add(relinker.relink(worse, better));
        }
      }
    }
    run.details.generations = generations;
  },
});

function byCost(one: Member, other: Member): [better: Member, worse: Member] {
  return one.cost <= other.cost ? [one, other] : [other, one];
}

class Relinker {
  readonly search: IncrementalSearch;
  private readonly incumbent: SitingIncumbent;

  constructor(incumbent: SitingIncumbent) {
    this.incumbent = incumbent;
    this.search = new IncrementalSearch(incumbent.costs);
  }

  /** The local optimum below the search's present sites. */
  descend(): Member {
    this.search.descend(() => !this.incumbent.run.stopped);
    const { sites, cost } = this.search.state;
    this.incumbent.offer(sites, cost);
    return { sites: sites.toSorted((a, b) => a - b), cost };
  }

  /** Swaps greedily from one solution to the other, and descends from the best local minimum on the way. */
  relink(origin: Member, target: Member): Member {
    const { search } = this;
    const { run } = this.incumbent;
    const opening = difference(target.sites, origin.sites);
    const closing = difference(origin.sites, target.sites);
    let best: Member | undefined;
    let falling = false;
    search.load(origin.sites);
    while (opening.length > 0 && !run.stopped) {
      const { swap } = search.survey({ opening, closing });
      if (Math.abs(swap.saving) > swap.tolerance) {
        const { sites, cost } = search.state;
        if (falling && !swap.improves && cost < (best?.cost ?? Infinity)) best = { sites: [...sites], cost };
        falling = swap.improves;
      }
      search.move(swap.opening, swap.closing);
      opening.splice(opening.indexOf(swap.opening), 1);
      closing.splice(closing.indexOf(swap.closing), 1);
    }
    if (!best) return run.random.below(2) ? origin : target;
    search.load(best.sites);
    return this.descend();
  }
}
