import type { Formulated } from "../../../../../framework/formulation.js";
import { distanceFunction } from "../../../../../geometry/space.js";
import { sum } from "../../../../../model/expression.js";
import { Model } from "../../../../../model/model.js";
import { chosenSites, type SiteVariables, startAtSites } from "../../site-variables.js";
import type { SitingInstance, SitingSolution } from "../instance.js";
import { serveNearest } from "../solution.js";

/**
 * The model of ReVelle and Swain (1970), which without the row on p is Balinski's (1965) for facility location.
 * `aggregated` sums each site's links into one row, which is smaller and far weaker.
 */
export function buildRevelleSwain(instance: SitingInstance, aggregated = false): Formulated<SitingSolution> {
  const { space, weights, openingCosts } = instance;
  const { clientCount: clients, siteCount: sites } = space;
  const distance = distanceFunction(space);
  const allowed = (i: number, j: number): boolean => distance(i, j) < Infinity;

  const model = new Model("revelle-swain");
  const open = declareSites(model, instance);
  const assign = model.variables("assign", [clients, sites], { upper: 1, where: allowed });
  const share = (i: number, j: number): ReturnType<typeof assign> | 0 => (allowed(i, j) ? assign(i, j) : 0);

  model.minimize(
    sum(clients, sites, (i, j) => (allowed(i, j) ? assign(i, j).times(weights[i] * distance(i, j)) : 0)).plus(
      sum(sites, (j) => open(j).times(openingCosts[j])),
    ),
  );
  model.constrain("served", [clients], (i) => sum(sites, (j) => share(i, j)).eq(1));
  if (aggregated)
    model.constrain("link", [sites], (j) => sum(clients, (i) => share(i, j)).le(open(j).times(clients)));
  else model.constrain("link", [clients, sites], (i, j) => allowed(i, j) && assign(i, j).le(open(j)));

  return bySites(instance, model, open);
}

/** The variables `open`, with the rows on how many sites open and which must. */
export function declareSites(model: Model, { space, p, mustOpen }: SitingInstance): SiteVariables {
  const open = model.binaries("open", [space.siteCount]);
  if (p !== undefined) model.constrain("medians", sum(space.siteCount, open).eq(p));
  model.constrain("required", [mustOpen], (j) => open(j).eq(1));
  return open;
}

/** The open sites settle a solution, so only their columns are read and written. */
export function bySites(
  instance: SitingInstance,
  model: Model,
  open: SiteVariables,
): Formulated<SitingSolution> {
  return {
    model,
    decode: (values) => serveNearest(instance, chosenSites(open, values)),
    encode: ({ medians }) => startAtSites(model, [open, medians]),
  };
}
