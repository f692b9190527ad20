import { z } from "zod";
import { indices } from "../../../../collections/arrays.js";
import { defineMethod } from "../../../../framework/problem.js";
import type { Random } from "../../../../runtime/random.js";
import { unflagged } from "../../shared/site-sets.js";
import { SitingIncumbent } from "../../shared/uncapacitated/incumbent.js";
import type { SitingInstance } from "../../shared/uncapacitated/instance.js";
import type { SitingRun } from "../../shared/uncapacitated/solution.js";
import { NearestTwo } from "../../shared/uncapacitated/swap/nearest-two.js";
import { SiteLists } from "../../shared/uncapacitated/swap/site-lists.js";
import { difference, type Member } from "./elite-pool.js";

/** A client's list has this many times n / p sites, so that it nearly always holds two open ones. */
const listedShares = 10;

export const genetic = defineMethod({
  summary:
    "A genetic algorithm that merges two parents and drops sites greedily (Alp, Erkut and Drezner 2003)",
  parameters: z.object({
    population: z.int().min(2).optional().describe("by default the paper's formula in n and p"),
    patience: z
      .int()
      .positive()
      .optional()
      .describe("children in a row without a new best; by default ⌈n√p⌉"),
  }),
  run(instance: SitingInstance, run: SitingRun, parameters): void {
    const incumbent = new SitingIncumbent(instance, run);
    incumbent.ensure();
    const { costs } = incumbent;
    // Sites that must open are in every member, and take no part in the paper's formulas.
    const genes = unflagged(costs.required);
    const [n, p] = [genes.length, costs.most - instance.mustOpen.length];
    if (p === 0 || p === n) return;
    const {
      population: size = populationSize(n, p),
      patience = Math.ceil(n * Math.sqrt(n > 2 * p ? p : n - p)),
    } = parameters;

    const members: Member[] = [];
    for (const places of initialMembers(n, p, run.random)) {
      if (members.length === size || run.stopped) break;
      const given = members.length === 0 && incumbent.given;
      const sites = given ? [...given] : [...instance.mustOpen, ...places.map((place) => genes[place])];
      members.push({ sites: sites.sort((a, b) => a - b), cost: costs.total(sites) });
      incumbent.offer(sites, members[members.length - 1].cost);
    }
    // With few medians, trying each is quicker than walking a client's list to them.
    const state = new NearestTwo(costs, p * p > n ? new SiteLists(costs, (listedShares * n) / p) : undefined);
    let best = members.reduce((least, { cost }) => Math.min(least, cost), Infinity);
    for (let stalled = 0; stalled < patience && run.iterate(); stalled++) {
      const mother = run.random.below(size);
      const father = (mother + 1 + run.random.below(size - 1)) % size;
      const child = mergeAndDrop(state, members[mother].sites, members[father].sites);
      if (!admit(members, child) || child.cost >= best) continue;
      best = child.cost;
      stalled = -1;
      incumbent.offer(child.sites, child.cost);
    }
    Object.assign(run.details, { population: size, children: run.iteration });
  },
});

/** d × max(2, ⌈(n/100) ln C(n, p) / d⌉), where d = ⌈n/p⌉. */
export function populationSize(n: number, p: number): number {
  let logarithm = 0;
  for (let k = 1; k <= p; k++) logarithm += Math.log((n - p + k) / k);
  const density = Math.ceil(n / p);
  return density * Math.max(2, Math.ceil((n * logarithm) / (100 * density)));
}

/** Group k lists the genes with a stride of k and cuts the list into members. Random genes fill up the last. */
export function* initialMembers(n: number, p: number, random: Random): Generator<number[]> {
  for (let stride = 1; ; stride++) {
    let member: number[] = [];
    for (let offset = 0; offset < stride; offset++) {
      for (let gene = offset; gene < n; gene += stride) {
        if (member.push(gene) < p) continue;
        yield member;
        member = [];
      }
    }
    const last = new Set(member);
    while (last.size > 0 && last.size < p) last.add(random.below(n));
    if (last.size > 0) yield [...last];
  }
}

/** Unites two parents, and closes the cheapest of the sites that only one has until p are left. */
export function mergeAndDrop(
  state: NearestTwo,
  mother: readonly number[],
  father: readonly number[],
): Member {
  const { first, firstCost, secondCost, costs } = state;
  const fromFather = difference(father, mother);
  const droppable = [...difference(mother, father), ...fromFather];
  const loss = new Float64Array(costs.siteCount + 1);
  state.load([...mother, ...fromFather]);
  const account = (clients: ArrayLike<number>, sign: number): void => {
    for (let k = 0; k < clients.length; k++) {
      loss[first[clients[k]]] += sign * (secondCost[clients[k]] - firstCost[clients[k]]);
    }
  };
  for (const site of droppable) loss[site] = -costs.siting.openingCosts[site];
  account(indices(first.length), 1);
  for (let left = fromFather.length; left > 0; left--) {
    const site = droppable.reduce((cheapest, other) => (loss[other] < loss[cheapest] ? other : cheapest));
    const affected = state.affectedBy(-1, site);
    account(affected, -1);
    state.move(-1, site, affected);
    account(affected, 1);
    loss[site] = Infinity;
  }
  return { sites: state.sites.toSorted((a, b) => a - b), cost: state.cost };
}

/** Puts a child in the place of the worst member, if it is better and new. */
function admit(members: Member[], child: Member): boolean {
  let worst = 0;
  for (let k = 0; k < members.length; k++) {
    const { sites, cost } = members[k];
    if (sites[0] === child.sites[0] && sites.every((site, at) => site === child.sites[at])) return false;
    if (cost > members[worst].cost) worst = k;
  }
  if (child.cost >= members[worst].cost) return false;
  members[worst] = child;
  return true;
}
