import { z } from "zod";
import { indices } from "../../../../collections/arrays.js";
import { defineMethod } from "../../../../framework/problem.js";
import { subspace } from "../../../../geometry/space.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { flagged, flags, placesOf, unflagged } from "../../shared/site-sets.js";
import { Costs } from "../../shared/uncapacitated/costs.js";
import { SitingIncumbent } from "../../shared/uncapacitated/incumbent.js";
import type { SitingInstance } from "../../shared/uncapacitated/instance.js";
import { closed, free, opened } from "../../shared/uncapacitated/selection.js";
import type { SitingRun } from "../../shared/uncapacitated/solution.js";
import { IncrementalSearch } from "../../shared/uncapacitated/swap/incremental-search.js";
import { LimitCrossing } from "./limit-crossing.js";

export const alcma = defineMethod({
  summary: "Neighbourhood search on instances reduced by limit crossing (Ren, Jiang, Xuan and Luo 2012)",
  parameters: z.object({
    variant: z
      .enum(["multilevel", "alc", "lc"])
      .default("multilevel")
      .describe("ALCMA, or one reduction by accelerated or full limit crossing, whose fixings are proved"),
    patience: z.int().positive().default(100).describe("fruitless descents that end a search, k"),
    alpha: z
      .number()
      .positive()
      .max(1)
      .default(1e-8)
      .describe("the first level's share of the gap; it doubles"),
  }),
  run(instance: SitingInstance, run: SitingRun, { variant, patience, alpha: firstAlpha }): void {
    const incumbent = new SitingIncumbent(instance, run);
    incumbent.ensure();
    searchLevel(incumbent, Int8Array.from(incumbent.costs.required), patience);
    const crossing = new LimitCrossing(incumbent);
    const { bound } = crossing.root;
    incumbent.tighten(bound);
    const provedGap = (): number => incumbent.cost * (1 + roundingTolerance) - bound;

    if (variant !== "multilevel") {
      const fixed = variant === "lc" ? crossing.full() : crossing.accelerated(provedGap());
      if (run.iterate()) searchLevel(incumbent, fixed, patience);
      report(run, fixed);
      return;
    }
    for (let alpha = firstAlpha; alpha < 1 && run.iterate(); alpha *= 2) {
      const fixed = crossing.accelerated(alpha * (incumbent.cost - bound));
      if (fixed.every((state, site) => state === incumbent.costs.required[site])) break;
      searchLevel(incumbent, fixed, patience);
    }
    run.details.levels = run.iteration;
    report(run, crossing.accelerated(provedGap()));
  },
});

/** The sites that are proved to be in every optimum, and how many are in none. */
function report(run: SitingRun, fixed: Int8Array): void {
  run.details.backbone = flagged(fixed.map((state) => Number(state === opened)));
  run.details.fat = fixed.filter((state) => state === closed).length;
}

/** Searches the instance that some fixings leave, from the incumbent made to fit them. */
function searchLevel(incumbent: SitingIncumbent, fixed: Int8Array, patience: number): void {
  const { space, weights, openingCosts, p } = incumbent.costs.siting;
  const sites = flagged(fixed.map((state) => Number(state !== closed)));
  const mustOpen = flagged(sites.map((site) => Number(fixed[site] === opened)));
  const reduced = new Costs(
    {
      space: sites.length === fixed.length ? space : subspace(space, indices(space.clientCount), sites),
      openingCosts: Float64Array.from(sites, (site) => openingCosts[site]),
      weights,
      mustOpen,
      p,
    },
    incumbent.costs.expired,
  );
  const places = placesOf(sites, fixed.length);
  const kept = incumbent.sites.filter((site) => fixed[site] === free).map((site) => places[site]);
  const search = new IncrementalSearch(reduced);
  if (reduced.expired()) return;
  search.load([...mustOpen, ...kept]);
  while (search.state.sites.length !== reduced.most) {
    if (reduced.expired()) return;
    const { add, drop } = search.survey();
    search.move(add.opening, drop.closing);
  }
  const offer = (): void => void incumbent.offer(search.state.sites.map((place) => sites[place]));
  variableNeighbourhoodSearch(search, incumbent.run, patience, offer);
}

/** Hansen and Mladenović (1997): shake by ever more random swaps, descend, and begin again from one after a success. */
function variableNeighbourhoodSearch(
  search: IncrementalSearch,
  run: SitingRun,
  patience: number,
  onImprovement: () => void,
): void {
  const { state } = search;
  const { random } = run;
  let best: number[] = [];
  let bestCost = Infinity;
  for (let failures = 0; ; failures++) {
    search.descend(() => !run.stopped);
    if (state.cost < bestCost - state.tolerance) {
      [best, bestCost, failures] = [[...state.sites], state.cost, 0];
      onImprovement();
    }
    const opening = random.shuffle(unflagged(flags(state.isOpen.length, best)));
    const closing = random.shuffle(best.filter((site) => !search.costs.required[site]));
    const most = Math.min(opening.length, closing.length);
    if (failures >= patience || most === 0 || run.stopped) return;
    const swaps = 1 + (failures % most);
    const leaving = new Set(closing.slice(0, swaps));
    search.load([...best.filter((site) => !leaving.has(site)), ...opening.slice(0, swaps)]);
  }
}
