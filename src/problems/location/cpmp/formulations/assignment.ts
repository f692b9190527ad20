import type { Formulated } from "../../../../framework/formulation.js";
import { sum } from "../../../../model/expression.js";
import { Model } from "../../../../model/model.js";
import { type CpmpInstance, type CpmpSolution, costFunction } from "../instance.js";
import { allowedPairs, chosenSites } from "./compact.js";

/** With its medians fixed, the problem is a generalised assignment. Its columns are `assign`, in the order of `pairs`. */
export function buildAssignment(
  instance: CpmpInstance,
  medians: readonly number[],
  pairs: readonly (readonly [number, number])[] = allowedPairs(instance, medians),
): Formulated<CpmpSolution> {
  const { demands, capacities, minLoad } = instance;
  const clients = instance.space.clientCount;
  const cost = costFunction(instance);
  const sitesOf = Array.from({ length: clients }, (): number[] => []);
  const clientsOf = new Map(medians.map((j): [number, number[]] => [j, []]));
  for (const [i, j] of pairs) {
    sitesOf[i].push(j);
    clientsOf.get(j)?.push(i);
  }
  const openingCost = medians.reduce((total, j) => total + instance.openingCosts[j], 0);

  const model = new Model("assignment");
  const assign = model.binaries("assign", [pairs]);

  model.minimize(sum(pairs, (i, j) => assign(i, j).times(cost(i, j))).plus(openingCost));
  model.constrain("served", [clients], (i) => sum(sitesOf[i], (j) => assign(i, j)).eq(1));
  model.constrain("load", [medians], (j) =>
    sum(clientsOf.get(j) ?? [], (i) => assign(i, j).times(demands[i])).between(
      minLoad || -Infinity,
      capacities[j],
    ),
  );
  if (instance.selfService) model.constrain("self", [medians], (j) => assign.has(j, j) && assign(j, j).eq(1));

  return {
    model,
    decode: (values) => ({ medians, assignment: chosenSites(clients, pairs, values) }),
    encode: ({ assignment }) => Float64Array.from(pairs, ([i, j]) => (assignment[i] === j ? 1 : 0)),
  };
}
