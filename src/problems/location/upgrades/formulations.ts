import { indexList, total } from "../../../collections/arrays.js";
import type { Formulation } from "../../../framework/formulation.js";
import { type Expression, sum } from "../../../model/expression.js";
import { Model } from "../../../model/model.js";
import { chosenSites, startAtSites } from "../shared/site-variables.js";
import { Evaluator } from "./evaluator.js";
import type { UpgradesInstance, UpgradesSolution } from "./instance.js";
import { Routes } from "./routes.js";

/**
 * Model (1) of Salazar et al. (2026), with a variable `saving` for each product of `assign` and a path's upgrades.
 * `upgrade` and `saving` are shares of the most that they can be, because the solver's tolerances are absolute.
 */
export const linear: Formulation<UpgradesInstance, UpgradesSolution> = {
  summary: "Closest assignment, with the saving on each path as a variable (after Espejo and Marín 2023)",
  size: ({ demands }) => demands.length ** 3 / 2 + 12 * demands.length ** 2,
  build(instance) {
    const { p, budget, demands, limits } = instance;
    const routes = new Routes(instance);
    const { nodeCount: nodes, ranks, costs } = routes;
    const rank = (i: number, j: number): number => ranks[j * nodes + i];
    const choices = Array.from(demands, (_, i) =>
      indexList(nodes)
        .filter((j) => rank(i, j) < nodes)
        .sort((a, b) => rank(i, a) - rank(i, b)),
    );
    const pairs = choices.flatMap((medians, i) => medians.map((j) => [i, j] as const));
    const arcs = [...new Set(routes.lastArcs)].filter((arc) => arc >= 0);
    const mostSpent = (a: number): number => Math.min(budget, limits[a]);
    const mostSaved = (i: number, j: number): number =>
      Math.min(budget, total(routes.path(j, i).map((a) => limits[a])));

    const model = new Model("upgrades");
    const open = model.binaries("open", [nodes]);
    const assign = model.variables("assign", [pairs], { upper: 1 });
    const upgrade = model.variables("upgrade", [arcs], { upper: 1 });
    const saving = model.variables("saving", [pairs]);
    const shareOf = (whole: number, among: readonly number[]): Expression =>
      sum(among, (a) => upgrade(a).times(mostSpent(a) / (whole || 1)));

    model.minimize(
      sum(pairs, (i, j) =>
        assign(i, j)
          .times(costs[j * nodes + i])
          .minus(saving(i, j).times(mostSaved(i, j)))
          .times(demands[i]),
      ),
    );
    model.constrain("medians", sum(nodes, open).eq(p));
    model.constrain("served", [nodes], (i) => sum(choices[i], (j) => assign(i, j)).eq(1));
    model.constrain("link", [pairs], (i, j) => assign(i, j).le(open(j)));
    model.constrain("fastest", [pairs], (i, j) =>
      sum(choices[i].slice(0, rank(i, j) + 1), (s) => assign(i, s)).ge(open(j)),
    );
    model.constrain("budget", shareOf(budget, arcs).le(1));
    model.constrain("onPath", [pairs], (i, j) =>
      saving(i, j).le(shareOf(mostSaved(i, j), routes.path(j, i))),
    );
    model.constrain("inUse", [pairs], (i, j) => saving(i, j).le(assign(i, j)));

    const evaluator = new Evaluator(routes);
    return {
      model,
      decode: (values) => evaluator.solution(chosenSites(open, values)),
      encode: ({ medians }) => startAtSites(model, [open, medians]),
    };
  },
};
