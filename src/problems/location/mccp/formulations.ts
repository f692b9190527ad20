import { indexList } from "../../../collections/arrays.js";
import type { Formulated, Formulation } from "../../../framework/formulation.js";
import { sum } from "../../../model/expression.js";
import { Model } from "../../../model/model.js";
import { isAllowed, type MccpInstance, type MccpSolution } from "./instance.js";

export const formulations = {
  strong: overSites("With a row assign ≤ open for each pair (de Araújo, Guedes and Prata 2022)", true),
  weak: overSites("With one such row for each site: far smaller, with a weaker relaxation", false),
};

/** The model in which each client may use only the sites that `sitesOf` lists for it. */
export function restrictedTo(
  sitesOf: readonly (readonly number[])[],
): Formulation<MccpInstance, MccpSolution> {
  return {
    summary: "Some of the pairs",
    kind: "restriction",
    size: () => 5 * sitesOf.reduce((pairs, sites) => pairs + sites.length, 0),
    build: (instance) => build(instance, sitesOf, true),
  };
}

function overSites(summary: string, strong: boolean): Formulation<MccpInstance, MccpSolution> {
  return {
    summary,
    size: ({ space, demands }) =>
      space.siteCount *
      ((strong ? 4 : 3) * space.clientCount + demands.filter((demand) => demand > 0).length),
    build(instance): Formulated<MccpSolution> {
      const { clientCount, siteCount } = instance.space;
      const all = indexList(siteCount);
      return build(instance, new Array(clientCount).fill(all), strong);
    },
  };
}

function build(
  instance: MccpInstance,
  listed: readonly (readonly number[])[],
  strong: boolean,
): Formulated<MccpSolution> {
  const { space, p, types, demands, capacities } = instance;
  const { clientCount: clients, siteCount: sites } = space;
  const sitesOf = listed.map((list, i) => list.filter((j) => isAllowed(instance, i, j)));
  const pairs = sitesOf.flatMap((list, i) => list.map((j) => [i, j] as const));
  const clientsOf = Array.from({ length: sites }, (): number[] => []);
  for (const [i, j] of pairs) clientsOf[j].push(i);
  const demand = (i: number, k: number): number => demands[i * types + k];

  const model = new Model("mccp");
  const open = model.binaries("open", [sites]);
  const assign = model.binaries("assign", [pairs]);
  const served = (j: number): ReturnType<typeof sum> => sum(clientsOf[j], (i) => assign(i, j));

  model.minimize(sum(pairs, (i, j) => assign(i, j).times(space.values[i * sites + j])));
  model.constrain("medians", sum(sites, open).eq(p));
  model.constrain("used", [sites], (j) => served(j).ge(open(j)));
  model.constrain("served", [clients], (i) => sum(sitesOf[i], (j) => assign(i, j)).eq(1));
  model.constrain("load", [sites, types], (j, k) => {
    const users = clientsOf[j].filter((i) => demand(i, k) > 0);
    return sum(users, (i) => assign(i, j).times(demand(i, k))).le(open(j).times(capacities[j * types + k]));
  });
  if (strong) model.constrain("link", [pairs], (i, j) => assign(i, j).le(open(j)));
  else model.constrain("link", [sites], (j) => served(j).le(open(j).times(clients)));

  return {
    model,
    decode: (values) => ({
      medians: indexList(sites).filter((j) => values[open(j).column] > 0.5),
      assignment: sitesOf.map((list, i) => list.find((j) => values[assign(i, j).column] > 0.5) ?? -1),
    }),
    encode({ medians, assignment }): Float64Array {
      const values = new Float64Array(model.columnCount);
      for (const j of medians) values[open(j).column] = 1;
      for (const [i, j] of assignment.entries()) if (assign.has(i, j)) values[assign(i, j).column] = 1;
      return values;
    },
  };
}
