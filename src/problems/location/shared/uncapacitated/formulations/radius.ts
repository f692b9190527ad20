import type { Formulated } from "../../../../../framework/formulation.js";
import { nearestSites } from "../../../../../geometry/neighbours.js";
import { type Operand, sum } from "../../../../../model/expression.js";
import { Model } from "../../../../../model/model.js";
import type { SitingInstance, SitingSolution } from "../instance.js";
import { bySites, declareSites } from "./revelle-swain.js";

/** The sites at one distance from a client. */
interface Ring {
  readonly radius: number;
  readonly sites: number[];
}

/**
 * The radius model (Cornuéjols, Nemhauser and Wolsey 1980) with the chained rows of Elloumi (2010): beyond(i, k) is 1
 * if no site in the first k + 1 rings around client i is open. It is as tight as ReVelle and Swain's, and much smaller
 * where distances repeat.
 */
export function buildRadius(instance: SitingInstance): Formulated<SitingSolution> {
  const { space, weights, openingCosts } = instance;
  const { clientCount: clients, siteCount: sites } = space;
  const rings = ringsOf(instance);
  const levels = rings.flatMap((around, i) => around.map((_, k) => [i, k] as const));
  const inner = levels.filter(([i, k]) => k + 1 < rings[i].length);

  const model = new Model("radius");
  const open = declareSites(model, instance);
  const beyond = model.variables("beyond", [inner], { upper: 1 });
  const outside = (i: number, k: number): Operand => (k < 0 ? 1 : beyond.has(i, k) ? beyond(i, k) : 0);

  model.minimize(
    sum([
      sum(clients, (i) => weights[i] * rings[i][0].radius),
      sum(inner, (i, k) => beyond(i, k).times(weights[i] * (rings[i][k + 1].radius - rings[i][k].radius))),
      sum(sites, (j) => open(j).times(openingCosts[j])),
    ]),
  );
  model.constrain("ring", [levels], (i, k) =>
    sum(rings[i][k].sites, open)
      .plus(outside(i, k))
      .ge(outside(i, k - 1)),
  );

  return bySites(instance, model, open);
}

/** With p of m sites open, one is among any client's nearest m − p + 1. */
function ringsOf({ space, p = 1 }: SitingInstance): Ring[][] {
  const { width, sites, distances } = nearestSites(space, space.siteCount - p + 1);
  return Array.from({ length: space.clientCount }, (_, client) => {
    const rings: Ring[] = [];
    for (let k = client * width; k < (client + 1) * width && sites[k] >= 0; k++) {
      if (distances[k] !== rings.at(-1)?.radius) rings.push({ radius: distances[k], sites: [] });
      rings[rings.length - 1].sites.push(sites[k]);
    }
    // A client that reaches no site gets a row that cannot hold.
    return rings.length > 0 ? rings : [{ radius: 0, sites: [] }];
  });
}
