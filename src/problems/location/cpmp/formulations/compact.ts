import { total } from "../../../../collections/arrays.js";
import type { Formulated } from "../../../../framework/formulation.js";
import { sum } from "../../../../model/expression.js";
import type { Variables } from "../../../../model/family.js";
import { Model } from "../../../../model/model.js";
import { type CpmpInstance, type CpmpSolution, costFunction } from "../instance.js";

interface CompactOptions {
  /** Whether every pair has the row assign ≤ open, which makes the relaxation much tighter. */
  readonly strong: boolean;
  /** The (client, site) pairs that get a variable; by default, all that are not forbidden. */
  readonly pairs?: readonly (readonly [number, number])[];
}

/** A demand below this share of a capacity is within the solver's tolerance, so the load row does not tie it to an open site. */
const negligibleDemand = 1e-4;

/** The compact model of Mulvey and Beck (1984). Its columns are `open` by site, then `assign` by pair. */
export function buildCompact(
  instance: CpmpInstance,
  options: CompactOptions,
): Formulated<CpmpSolution> & { readonly open: Variables<[number]> } {
  const { p, demands, openingCosts, minLoad, openRange } = instance;
  const { clientCount: clients, siteCount: sites } = instance.space;
  const cost = costFunction(instance);
  const pairs = options.pairs ?? allowedPairs(instance);
  const sitesOf = Array.from({ length: clients }, (): number[] => []);
  const clientsOf = Array.from({ length: sites }, (): number[] => []);
  for (const [i, j] of pairs) {
    sitesOf[i].push(j);
    clientsOf[j].push(i);
  }
  const totalDemand = total(demands);
  const capacity = (j: number): number => Math.min(instance.capacities[j], totalDemand);
  const needsLink = (i: number, j: number): boolean =>
    options.strong || demands[i] <= negligibleDemand * capacity(j);

  const model = new Model(openRange ? "cflp" : "cpmp");
  const open = model.binaries("open", [sites]);
  const assign = model.binaries("assign", [pairs]);
  const load = (j: number): ReturnType<typeof sum> =>
    sum(clientsOf[j], (i) => assign(i, j).times(demands[i]));

  model.minimize(
    sum(pairs, (i, j) => assign(i, j).times(cost(i, j))).plus(
      sum(sites, (j) => open(j).times(openingCosts[j])),
    ),
  );
  model.constrain(
    "medians",
    openRange ? sum(sites, open).between(openRange.fewest, openRange.most) : sum(sites, open).eq(p),
  );
  // The other rows imply this one, but a solver derives strong cuts from it.
  if (openRange && options.strong)
    model.constrain("totalCapacity", sum(sites, (j) => open(j).times(capacity(j))).ge(totalDemand));
  model.constrain("served", [clients], (i) => sum(sitesOf[i], (j) => assign(i, j)).eq(1));
  model.constrain("load", [sites], (j) => load(j).le(open(j).times(capacity(j))));
  model.constrain("link", [pairs], (i, j) => needsLink(i, j) && assign(i, j).le(open(j)));
  model.constrain("required", [instance.mustOpen], (j) => open(j).eq(1));
  if (minLoad > 0) model.constrain("leastLoad", [sites], (j) => load(j).ge(open(j).times(minLoad)));
  if (instance.selfService)
    model.constrain("self", [sites], (j) => open(j).eq(assign.has(j, j) ? assign(j, j) : 0));

  return {
    model,
    open,
    decode: (values) => ({
      medians: Array.from(open.within(values).keys()).filter((j) => values[open(j).column] > 0.5),
      assignment: chosenSites(clients, pairs, assign.within(values)),
    }),
    encode({ medians, assignment }): Float64Array {
      const values = new Float64Array(model.columnCount);
      for (const j of medians) values[open(j).column] = 1;
      for (const [i, j] of assignment.entries()) if (assign.has(i, j)) values[assign(i, j).column] = 1;
      return values;
    },
  };
}

/** The pairs of each client with each of the sites (by default all) that is not forbidden to it. */
export function allowedPairs(instance: CpmpInstance, sites?: readonly number[]): [number, number][] {
  const cost = costFunction(instance);
  const { clientCount, siteCount } = instance.space;
  const pairs: [number, number][] = [];
  for (let i = 0; i < clientCount; i++) {
    for (let k = 0; k < (sites?.length ?? siteCount); k++) {
      const j = sites ? sites[k] : k;
      if (cost(i, j) < Infinity) pairs.push([i, j]);
    }
  }
  return pairs;
}

/** Each client's site, from a value for each pair; −1 where it has none. */
export function chosenSites(
  clientCount: number,
  pairs: readonly (readonly [number, number])[],
  values: Float64Array,
): number[] {
  const assignment = new Array<number>(clientCount).fill(-1);
  for (const [k, [i, j]] of pairs.entries()) if (values[k] > 0.5) assignment[i] = j;
  return assignment;
}
