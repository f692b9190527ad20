import type { Formulated, Formulations } from "../../../framework/formulation.js";
import { distanceFunction } from "../../../geometry/space.js";
import { type Expression, sum } from "../../../model/expression.js";
import type { Variables } from "../../../model/family.js";
import { Model } from "../../../model/model.js";
import { chosenSites, type SiteVariables, startAtSites } from "../shared/site-variables.js";
import { Costs } from "../shared/uncapacitated/costs.js";
import { pairCount } from "../shared/uncapacitated/descriptor.js";
import { declareSites } from "../shared/uncapacitated/formulations/revelle-swain.js";
import { Hierarchy } from "./hierarchy.js";
import type { PqInstance, PqSolution } from "./instance.js";

/** The two levels of sites, which every formulation has. */
interface Levels {
  readonly model: Model;
  readonly open: SiteVariables;
  readonly upper: SiteVariables;
  readonly opening: Expression;
}

function declareLevels(instance: PqInstance): Levels {
  const { p, q, space, openingCosts } = instance;
  const sites = space.siteCount;
  const model = new Model("pq-median");
  const open = declareSites(model, { ...instance, p: p + q });
  const upper = model.binaries("upper", [sites]);
  model.constrain("upperMedians", sum(sites, upper).eq(q));
  model.constrain("inclusive", [sites], (k) => upper(k).le(open(k)));
  return { model, open, upper, opening: sum(sites, (j) => open(j).times(openingCosts[j])) };
}

/** `link(j, k)` is 1 if the clients of site j go to site k for the upper service. */
function declareLinks({ model, open, upper }: Levels, sites: number): Variables<[number, number]> {
  const link = model.binaries("link", [sites, sites]);
  model.constrain("linked", [sites], (j) => sum(sites, (k) => link(j, k)).eq(open(j)));
  model.constrain("linkOpen", [sites, sites], (j, k) => link(j, k).le(upper(k)));
  return link;
}

/** The assignment variables and rows of one level, and its weighted distance. */
function declareService(
  model: Model,
  { name, kind }: { name: string; kind: "binaries" | "variables" },
  { space, weights }: PqInstance,
  open: SiteVariables,
): { assign: Variables<[number, number]>; distance: Expression } {
  const { clientCount: clients, siteCount: sites } = space;
  const length = distanceFunction(space);
  const where = (i: number, j: number): boolean => length(i, j) < Infinity;
  const assign = model[kind](name, [clients, sites], { where });
  model.constrain(`${name}Once`, [clients], (i) => sum(sites, (j) => (where(i, j) ? assign(i, j) : 0)).eq(1));
  model.constrain(`${name}Open`, [clients, sites], (i, j) => where(i, j) && assign(i, j).le(open(j)));
  return { assign, distance: sum(assign.keys(), (i, j) => assign(i, j).times(weights[i] * length(i, j))) };
}

/** Both levels as p-medians, tied by v(i, k) ≥ x(i, j) + u(j, k) − 1 if they are to be coherent. */
function buildCompact(instance: PqInstance, coherent: boolean): Formulated<PqSolution> {
  const { weight, space } = instance;
  const levels = declareLevels(instance);
  const { model, open, upper, opening } = levels;
  const lower = declareService(
    model,
    { name: "assign", kind: coherent ? "binaries" : "variables" },
    instance,
    open,
  );
  const higher = declareService(model, { name: "refer", kind: "variables" }, instance, upper);
  model.minimize(sum([lower.distance.times(weight), higher.distance.times(1 - weight), opening]));
  if (!coherent) return decoder(instance, levels);

  const link = declareLinks(levels, space.siteCount);
  model.constrain("coherent", [lower.assign.keys(), space.siteCount], (i, j, k) =>
    sum([lower.assign(i, j), link(j, k), -1]).le(higher.assign.has(i, k) ? higher.assign(i, k) : 0),
  );
  return decoder(instance, levels, link);
}

/** `route(i, j, k)` is 1 if client i has the lower service at j and the upper at k. */
function buildRoutes(instance: PqInstance): Formulated<PqSolution> {
  const { weight, weights, space } = instance;
  const { clientCount: clients, siteCount: sites } = space;
  const distance = distanceFunction(space);
  const levels = declareLevels(instance);
  const { model, upper, opening } = levels;
  const link = declareLinks(levels, sites);
  const where = (i: number, j: number, k: number): boolean => distance(i, j) + distance(i, k) < Infinity;
  const route = model.variables("route", [clients, sites, sites], { where });
  const share = (i: number, j: number, k: number): Expression | 0 => (where(i, j, k) ? route(i, j, k) : 0);
  const cost = (i: number, j: number, k: number): number =>
    weights[i] * (weight * distance(i, j) + (1 - weight) * distance(i, k));

  model.minimize(sum(route.keys(), (i, j, k) => route(i, j, k).times(cost(i, j, k))).plus(opening));
  model.constrain("served", [clients], (i) => sum(sites, sites, (j, k) => share(i, j, k)).eq(1));
  model.constrain("routeLinked", [route.keys()], (i, j, k) => route(i, j, k).le(link(j, k)));
  model.constrain("routeUpper", [clients, sites], (i, k) => sum(sites, (j) => share(i, j, k)).le(upper(k)));
  return decoder(instance, levels, link);
}

/** Sites and links settle a solution. Without links, each site takes the upper median that suits its clients. */
function decoder(
  instance: PqInstance,
  { model, open, upper }: Levels,
  link?: Variables<[number, number]>,
): Formulated<PqSolution> {
  return {
    model,
    decode(values): PqSolution {
      const [medians, uppers] = [open, upper].map((level) => chosenSites(level, values));
      const hierarchy = new Hierarchy(new Costs(instance), instance.weight, medians, uppers);
      if (link) hierarchy.serveAlong((j) => uppers.find((k) => values[link(j, k).column] > 0.5) ?? uppers[0]);
      return hierarchy.solution;
    },
    encode: ({ medians, upperMedians }) => startAtSites(model, [open, medians], [upper, upperMedians]),
  };
}

const tripleCount = (instance: PqInstance): number => pairCount(instance) * instance.space.siteCount;

export const formulations: Formulations<PqInstance, PqSolution> = {
  coherent: {
    summary: "Assignments at both levels and links between them (after Serra and ReVelle 1992)",
    size: (instance) => 3 * tripleCount(instance),
    build: (instance) => buildCompact(instance, true),
  },
  routes: {
    summary: "A variable for each client and pair of sites; larger and tighter",
    size: (instance) => 4 * tripleCount(instance),
    build: buildRoutes,
  },
  nested: {
    summary: "Upper sites among the lower ones, without coherence",
    kind: "relaxation",
    size: (instance) => 6 * pairCount(instance),
    build: (instance) => buildCompact(instance, false),
  },
};
