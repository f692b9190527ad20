import { z } from "zod";
import { indexList, indices } from "../../../../collections/arrays.js";
import { defineMethod } from "../../../../framework/problem.js";
import { grouped } from "../../../../io/limits.js";
import { zeroTolerance } from "../../../../runtime/tolerances.js";
import { Costs } from "../../shared/uncapacitated/costs.js";
import { pairCount } from "../../shared/uncapacitated/descriptor.js";
import { Hierarchy } from "../hierarchy.js";
import type { PqInstance, PqSolution } from "../instance.js";
import { curveParameter, type PqRun, sweep } from "../trade-off.js";
import {
  type District,
  formDistricts,
  type Medians,
  shareByProgramming,
  shareGreedily,
  teitzBart,
} from "./districts.js";

/** Each inner problem is a matrix of up to this size (32 MB). */
const mostPairs = 4_000_000;
/** Beyond this the first solution may outlast a short time limit, so the run is given any solution before it. */
const slowPairs = 100_000;

export const saphier = defineMethod({
  summary: "Bottom-up and top-down heuristics with swaps at one level (Serra and ReVelle 1992)",
  parameters: z.object({
    variant: z
      .int()
      .min(1)
      .max(4)
      .default(1)
      .describe(
        "1 bottom-up; 2 top-down in one matrix; 3 top-down by dynamic programming; 4 top-down, then bottom-up",
      ),
    curve: curveParameter,
  }),
  refusal(instance: PqInstance) {
    if (instance.mustOpen.length > 0) return 'It cannot keep sites open. Use method "auto".';
    if (instance.openingCosts.some((cost) => cost > 0))
      return 'It takes no account of opening costs. Use method "auto".';
    if (pairCount(instance) <= mostPairs) return undefined;
    return `It needs a matrix, and takes at most ${grouped(mostPairs)} pairs of client and site. Use method "auto".`;
  },
  run(instance: PqInstance, run: PqRun, { variant, curve }): void {
    const costs = new Costs(instance);
    if (pairCount(instance) > slowPairs) {
      const anywhere = indexList(instance.p + instance.q);
      run.offerIfFeasible(
        new Hierarchy(costs, instance.weight, anywhere, anywhere.slice(0, instance.q)).solution,
      );
    }
    const heuristics = new Saphier(instance, costs, run);
    heuristics.solve(variant, instance.weight, () => run.iterate());
    sweep(instance, run, curve, (weight) => heuristics.solve(variant, weight, () => true));
  },
});

class Saphier {
  private readonly instance: PqInstance;
  private readonly run: PqRun;
  private readonly costs: Costs;
  private readonly allSites: number[];
  private readonly homes: Int32Array;
  private readonly inTime = (): boolean => !this.run.limits.expired;
  private weight = 0;

  constructor(instance: PqInstance, costs: Costs, run: PqRun) {
    const clients = indices(costs.clientCount);
    this.instance = instance;
    this.run = run;
    this.costs = costs;
    this.allSites = indexList(costs.siteCount);
    this.homes = indices(costs.siteCount).map((site) =>
      clients.reduce((home, client) =>
        costs.distance(client, site) < costs.distance(home, site) ? client : home,
      ),
    );
  }

  /** Locates one level, and then trades its sites one at a time, redoing the other level for each trade. */
  solve(variant: number, weight: number, anotherCycle: () => boolean): PqSolution {
    const { p, q } = this.instance;
    const complete = [this.bottomUp, this.inOneMatrix, this.byProgramming, this.downAndUp][variant - 1].bind(
      this,
    );
    this.weight = weight;
    let { sites } = this.locate(indexList(this.costs.clientCount), this.allSites, variant === 1 ? p + q : q);
    let best = complete(sites);
    let least = this.value(best);
    this.run.offerIfFeasible(best);
    for (let before = Infinity; least < before && anotherCycle(); ) {
      before = least;
      for (const entering of this.allSites) {
        for (let place = 0; place < sites.length && !sites.includes(entering) && this.inTime(); place++) {
          const traded = sites.with(place, entering);
          const solution = complete(traded);
          if (this.value(solution) >= least * (1 - zeroTolerance)) continue;
          [sites, best, least] = [traded, solution, this.value(solution)];
          this.run.offerIfFeasible(best);
        }
      }
    }
    return best;
  }

  /** SAPHIER 1: each median's clients form a supernode, and a q-median of the supernodes picks the upper level. */
  private bottomUp(medians: number[]): PqSolution {
    const { costs } = this;
    const supernodes = formDistricts(costs, medians, this.homes);
    const cost = (node: number, site: number): number =>
      supernodes[node].clients.reduce((sum, client) => sum + costs.of(client, site), 0);
    const upper = teitzBart(
      { clientCount: medians.length, sites: medians, cost },
      this.instance.q,
      this.inTime,
    ).sites;
    return this.assemble(
      supernodes.map(({ clients, centre }, node) => ({
        clients,
        sites: [centre],
        centre: upper.reduce((best, site) => (cost(node, site) < cost(node, best) ? site : best)),
      })),
      upper,
    );
  }

  /** SAPHIER 2: one (p + q)-median with the upper medians fixed, in which no client may leave its district. */
  private inOneMatrix(upper: number[]): PqSolution {
    const { costs, instance } = this;
    const districts = formDistricts(costs, upper, this.homes);
    const [ofClient, ofSite] = [new Int32Array(costs.clientCount), new Int32Array(costs.siteCount)];
    for (const { centre, clients, sites } of districts) {
      for (const client of clients) ofClient[client] = centre;
      for (const site of sites) ofSite[site] = centre;
    }
    const cost = (client: number, site: number): number =>
      ofClient[client] === ofSite[site] ? costs.of(client, site) : Infinity;
    const problem = { clientCount: costs.clientCount, sites: this.allSites, cost, fixed: upper };
    const { sites } = teitzBart(problem, instance.p + instance.q, this.inTime);
    return this.assemble(
      districts.map((district) => ({
        ...district,
        sites: sites.filter((site) => ofSite[site] === district.centre),
      })),
      upper,
    );
  }

  /** SAPHIER 3: each district is solved for every number of sites, and a dynamic programme shares the sites out. */
  private byProgramming(upper: number[]): PqSolution {
    return this.assemble(this.shareOut(upper, true), upper);
  }

  /** SAPHIER 4: only the districts are kept, the upper level is chosen anew, and that is repeated while it pays. */
  private downAndUp(upper: readonly number[]): PqSolution {
    const pass = (centres: readonly number[]): PqSolution =>
      this.bottomUp(this.shareOut(centres, false).flatMap(({ sites }) => sites));
    let best = pass(upper);
    for (
      let next = pass(best.upperMedians);
      this.value(next) < this.value(best);
      next = pass(best.upperMedians)
    )
      best = next;
    return best;
  }

  /** The districts of some centres, each with the sites that open in it. */
  private shareOut(centres: readonly number[], keepCentres: boolean): District[] {
    const { p, q } = this.instance;
    const districts = formDistricts(this.costs, centres, this.homes);
    const tables = districts.map(({ centre, clients, sites }) =>
      Array.from({ length: Math.min(p + 1, sites.length) }, (_, k) =>
        this.locate(clients, sites, k + 1, keepCentres ? [centre] : []),
      ),
    );
    const counts = (keepCentres ? shareByProgramming : shareGreedily)(tables, p + q);
    return districts.map((district, k) => ({ ...district, sites: tables[k][counts[k] - 1].sites }));
  }

  private locate(
    clients: readonly number[],
    sites: readonly number[],
    count: number,
    fixed?: number[],
  ): Medians {
    const cost = (place: number, site: number): number => this.costs.of(clients[place], site);
    return teitzBart({ clientCount: clients.length, sites, cost, fixed }, count, this.inTime);
  }

  /** Each client has the lower service at the nearest open site of its district, and the upper at its centre. */
  private assemble(districts: readonly District[], upper: readonly number[]): PqSolution {
    const { distance, clientCount } = this.costs;
    const [assignment, upperAssignment] = [new Array<number>(clientCount), new Array<number>(clientCount)];
    for (const { centre, clients, sites } of districts) {
      for (const client of clients) {
        assignment[client] = sites.reduce((best, site) =>
          distance(client, site) < distance(client, best) ? site : best,
        );
        upperAssignment[client] = centre;
      }
    }
    const rising = (a: number, b: number): number => a - b;
    const medians = districts.flatMap(({ sites }) => sites).sort(rising);
    return { medians, upperMedians: upper.toSorted(rising), assignment, upperAssignment };
  }

  private value({ assignment, upperAssignment }: PqSolution): number {
    const { costs, weight } = this;
    return assignment.reduce(
      (sum, site, client) =>
        sum + costs.share(client, site, weight) + costs.share(client, upperAssignment[client], 1 - weight),
      0,
    );
  }
}
