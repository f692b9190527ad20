import { matrixSpace } from "../../../../geometry/space.js";
import { Costs } from "../../shared/uncapacitated/costs.js";
import { FastInterchange } from "../../shared/uncapacitated/swap/swap-search.js";

/** Sites, and what their clients pay. */
export interface Medians {
  readonly sites: number[];
  readonly cost: number;
}

/** A median problem among some sites. Its clients are counted from 0, and may stand for groups. */
interface MedianProblem {
  readonly clientCount: number;
  readonly sites: readonly number[];
  cost(client: number, site: number): number;
  /** Sites that stay open. */
  readonly fixed?: readonly number[];
}

/** The paper's way with every inner problem: greedy addition, then the swaps of Teitz and Bart. */
export function teitzBart(
  { clientCount, sites, cost, fixed = [] }: MedianProblem,
  count: number,
  proceed: () => boolean,
): Medians {
  const values = new Float64Array(clientCount * sites.length);
  for (let k = 0; k < values.length; k++)
    values[k] = cost(Math.floor(k / sites.length), sites[k % sites.length]);
  const mustOpen = fixed.map((site) => sites.indexOf(site));
  const search = new FastInterchange(
    new Costs({
      space: matrixSpace(clientCount, sites.length, values),
      weights: new Float64Array(clientCount).fill(1),
      openingCosts: new Float64Array(sites.length),
      mustOpen,
      p: count,
    }),
  );
  search.load(mustOpen);
  while (search.state.sites.length < count) {
    search.move(proceed() ? search.survey().add.opening : search.candidates.opening[0], -1);
  }
  while (proceed() && search.stepFirst());
  return { sites: search.state.sites.map((place) => sites[place]), cost: search.state.cost };
}

/** The clients nearest to an upper median, and the sites among them. */
export interface District {
  readonly centre: number;
  readonly clients: number[];
  readonly sites: number[];
}

/** `homes` gives each site's nearest client, whose district it shares. */
export function formDistricts(costs: Costs, centres: readonly number[], homes: Int32Array): District[] {
  const districts = new Map(
    centres.map((centre): [number, District] => [centre, { centre, clients: [], sites: [] }]),
  );
  const nearest = costs.rank(1, centres).sites.map((site) => (site < 0 ? centres[0] : site));
  nearest.forEach((centre, client) => void districts.get(centre)?.clients.push(client));
  homes.forEach((home, site) => void (districts.get(site) ?? districts.get(nearest[home]))?.sites.push(site));
  return [...districts.values()];
}

/** The counts, one or more each, that add up to `wanted` at least cost. `tables[k][y − 1]` is district k with y sites. */
export function shareByProgramming(tables: readonly Medians[][], wanted: number): number[] {
  let plans: { cost: number; counts: number[] }[] = [{ cost: 0, counts: [] }];
  for (const table of tables) {
    const next: typeof plans = [];
    plans.forEach(({ cost, counts }, used) => {
      for (let count = 1; count <= table.length && used + count <= wanted; count++) {
        const sum = cost + table[count - 1].cost;
        if (sum < (next[used + count]?.cost ?? Infinity))
          next[used + count] = { cost: sum, counts: [...counts, count] };
      }
    });
    plans = next;
  }
  return plans[wanted].counts;
}

/** ReVelle and Elzinga (1988): one site each, and every further one to the district where it saves most. */
export function shareGreedily(tables: readonly Medians[][], wanted: number): number[] {
  const counts = tables.map(() => 1);
  for (let used = tables.length; used < wanted; used++) {
    const savings = tables.map(
      (table, k) => table[counts[k] - 1].cost - (table[counts[k]]?.cost ?? Infinity),
    );
    counts[savings.indexOf(Math.max(...savings))]++;
  }
  return counts;
}
