import { indexList, total } from "../../../../collections/arrays.js";
import { UnionFind } from "../../../../collections/union-find.js";
import { nearestSites, SiteIndex } from "../../../../geometry/neighbours.js";
import { distanceFunction, mayForbidPairs } from "../../../../geometry/space.js";
import { capitalised, figure } from "../../../../io/wording.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { conflictingClients } from "./conflict.js";
import { hallViolator } from "./hall.js";
import { type Adjacency, nameAll, neighbours, reversed, type Service, usableSites } from "./service.js";

/**
 * Why forbidden pairs or the sites that must be open leave no solution, told by the clients and sites that cause it.
 * Whatever it says is proved. It may miss a cause in a large instance, which the methods then have to prove.
 */
export function serviceInfeasibility(service: Service): string | undefined {
  return outOfReach(service) ?? findCause(service);
}

/** The clients that have no site within the maximum distance. */
export function outOfReach({ space, clientIds }: Pick<Service, "space" | "clientIds">): string | undefined {
  const { maxDistance } = space;
  if (maxDistance === undefined || (space.kind === "points" && space.clients === space.sites))
    return undefined;
  const { distances } = nearestSites({ ...space, maxDistance: undefined }, 1);
  const clients = indexList(space.clientCount).filter((client) => distances[client] > maxDistance);
  if (clients.length === 0) return undefined;
  const needed = distances.reduce((most, distance) => Math.max(most, distance));
  const hint = needed < Infinity ? ` The furthest is ${figure(needed)} from its nearest site.` : "";
  return `No site is within the maximum distance of ${figure(maxDistance)} of ${nameAll({ clientIds }, "client", clients)}.${hint} Raise --max-distance, or add sites.`;
}

function findCause(service: Service): string | undefined {
  const evident = tooManyRequired(service) ?? smallRequired(service);
  const stranded = strandedClient(service);
  if (stranded || evident || !mayForbidPairs(service.space)) return stranded ?? evident;
  const usable = usableSites(service);
  if (!usable) return undefined;
  return (
    overloadedSites(service, usable) ??
    underloadedSites(service, usable) ??
    disjointClients(service, usable) ??
    separateRegions(service, usable) ??
    conflict(service, usable)
  );
}

/** A client that no site may serve, or none that can hold it. */
function strandedClient(service: Service): string | undefined {
  const { space, loads } = service;
  if (!mayForbidPairs(space)) return undefined;
  const index = new SiteIndex(space);
  const [sites, distances] = [new Int32Array(space.siteCount), new Float64Array(space.siteCount)];
  for (let client = 0; client < space.clientCount; client++) {
    const demand = loads?.demands[client] ?? 0;
    const holds = (site: number): boolean => !loads || loads.limits[site] >= demand;
    if (index.nearestInto(client, 1, sites, distances) > 0 && holds(sites[0])) continue;
    const allowed = [...sites.subarray(0, index.withinInto(client, Infinity, sites, distances))];
    if (allowed.some(holds)) continue;
    const name = nameAll(service, "client", [client]);
    if (allowed.length === 0)
      return `${capitalised(name)} has no allowed site. Give it a distance to one, or remove it.`;
    const largest = allowed.reduce((most, site) => Math.max(most, loads?.limits[site] ?? 0), 0);
    return (
      `No site that may serve ${name} can hold its demand of ${figure(demand)}: it reaches only ` +
      `${nameAll(service, "site", allowed)}, with room for at most ${rounded(largest)}. ${capitalised(morePairs(service))}, or raise a capacity.`
    );
  }
  return undefined;
}

function tooManyRequired(service: Service): string | undefined {
  const { mustOpen, p, pName = "p" } = service;
  if (mustOpen.length <= p) return undefined;
  const names = nameAll(service, "site", mustOpen);
  return `${mustOpen.length} sites must be open, but ${pName} is ${p}. They are ${names}. Raise ${pName}, or require fewer.`;
}

/** The sites that must be open take the places of larger ones. */
function smallRequired(service: Service): string | undefined {
  const { mustOpen, p, pName = "p", loads } = service;
  if (!loads || mustOpen.length === 0) return undefined;
  const { demands, limits, least } = loads;
  const tiny = mustOpen.find((site) => exceeds(least, limits[site]));
  if (tiny !== undefined) {
    return `${capitalised(nameAll(service, "site", [tiny]))} must be open, but cannot hold the minimum load of ${figure(least)}.`;
  }
  const required = new Set(mustOpen);
  const spare = p - mustOpen.length;
  const others = limits
    .filter((_, site) => !required.has(site))
    .sort()
    .reverse()
    .subarray(0, spare);
  const room = total(mustOpen.map((site) => limits[site])) + total(others);
  const opened = `${capitalised(nameAll(service, "site", mustOpen))} must be open`;
  const remedy = `Raise ${pName} or the capacities, or require fewer sites.`;
  if (exceeds(total(demands), room)) {
    const rest =
      spare > 0
        ? `with the largest ${spare} of the others there is room`
        : "as no other may open there is room";
    return `${opened}, and ${rest} for only ${rounded(room)} of the total demand of ${figure(total(demands))}. ${remedy}`;
  }
  const largest = mustOpen.reduce((most, site) => Math.max(most, limits[site]), others[0] ?? 0);
  const client = demands.findIndex((demand) => demand > largest);
  if (client < 0 || spare > 0) return undefined;
  const demand = `the demand of ${nameAll(service, "client", [client])}, ${figure(demands[client])}`;
  return `${opened} and no other may, which leaves no room for ${demand}. ${remedy}`;
}

/** Hall's condition for the clients' demands. */
function overloadedSites(service: Service, usable: Adjacency): string | undefined {
  if (!service.loads) return undefined;
  const { demands, limits } = service.loads;
  const clients = hallViolator(usable, demands, limits);
  if (!clients) return undefined;
  const sites = neighbours(usable, clients);
  const [demand, room] = [
    total(clients.map((client) => demands[client])),
    total(sites.map((site) => limits[site])),
  ];
  return (
    `${reach(service, usable, clients)}, which ${sites.length === 1 ? "holds" : "hold"} ${rounded(room)}, but their ` +
    `demand is ${figure(demand)}. ${capitalised(morePairs(service))}, or raise the capacities.`
  );
}

/** Hall's condition for the minimum loads of the sites that must be open. */
function underloadedSites(service: Service, usable: Adjacency): string | undefined {
  const { loads, mustOpen, space } = service;
  if (!loads?.least || mustOpen.length === 0) return undefined;
  const clientsOf = reversed(usable, space.siteCount);
  const needs = new Float64Array(space.siteCount);
  for (const site of mustOpen) needs[site] = loads.least * (1 - roundingTolerance);
  const sites = hallViolator(clientsOf, needs, loads.demands);
  if (!sites) return undefined;
  const clients = neighbours(clientsOf, sites);
  const demand = figure(total(clients.map((client) => loads.demands[client])));
  const served =
    clients.length > 0
      ? `only ${nameAll(service, "client", clients)}, with a demand of ${demand}`
      : "no client";
  return (
    `${capitalised(nameAll(service, "site", sites))} must be open with a load of ${figure(loads.least * sites.length)}` +
    `${sites.length > 1 ? " in all" : ""}, but may serve ${served}. ${capitalised(morePairs(service))}, or lower the minimum load.`
  );
}

/** Clients that share no site each need one of their own: a packing, which bounds every cover from below. */
function disjointClients(service: Service, usable: Adjacency): string | undefined {
  const { mustOpen, p, pName = "p" } = service;
  const taken = new Set(mustOpen);
  const apart: number[] = [];
  for (const client of indexList(usable.length).sort((a, b) => usable[a].length - usable[b].length)) {
    if (usable[client].some((site) => taken.has(site))) continue;
    for (const site of usable[client]) taken.add(site);
    if (apart.push(client) + mustOpen.length <= p) continue;
    const need = apart.length > 1 ? `, and no two of them share one, so they need ${apart.length}` : "";
    const besides =
      mustOpen.length > 0 ? ` Besides, ${nameAll(service, "site", mustOpen)} must be open.` : "";
    return (
      `${reach(service, usable, apart)}${need}.${besides} That makes ${p + 1} sites, but ${pName} is ${p}. ` +
      `Raise ${pName}, or ${morePairs(service)}.`
    );
  }
  return undefined;
}

/** Each connected component of the allowed pairs needs enough sites for its own demand. */
function separateRegions(service: Service, usable: Adjacency): string | undefined {
  const { loads, mustOpen, p, pName = "p", space } = service;
  if (!loads) return undefined;
  const components = new UnionFind(space.siteCount);
  for (const sites of usable) for (const site of sites) components.union(sites[0], site);
  const regions = new Map<number, number[]>();
  for (const [client, sites] of usable.entries()) {
    const root = components.find(sites[0]);
    if (!regions.get(root)?.push(client)) regions.set(root, [client]);
  }
  const required = new Set(mustOpen);
  const needs = [...regions.values()].flatMap((clients) => {
    const sites = neighbours(usable, clients);
    const demand = total(clients.map((client) => loads.demands[client]));
    const others = sites
      .filter((site) => !required.has(site))
      .map((site) => loads.limits[site])
      .sort((a, b) => b - a);
    let room = total(sites.filter((site) => required.has(site)).map((site) => loads.limits[site]));
    let count = 0;
    while (count < others.length && exceeds(demand, room)) room += others[count++];
    return count > 0 ? { clients, demand, count } : [];
  });
  const count = total(needs.map((need) => need.count)) + mustOpen.length;
  if (count <= p) return undefined;
  const further = mustOpen.length > 0 ? " more" : "";
  const [largest, ...rest] = needs.sort((a, b) => b.count - a.count);
  const others = rest.flatMap(({ clients }) => clients);
  return [
    mustOpen.length > 0 ? `${capitalised(nameAll(service, "site", mustOpen))} must be open.` : [],
    `${reach(service, usable, largest.clients)}, and a demand of ${figure(largest.demand)} takes ${largest.count}${further} of these.`,
    others.length > 0
      ? `${reach(service, usable, others)}, and that takes ${count - largest.count - mustOpen.length} more.`
      : [],
    `That makes ${count} sites, but ${pName} is ${p}. Raise ${pName} or the capacities, or ${morePairs(service)}.`,
  ]
    .flat()
    .join(" ");
}

function conflict(service: Service, usable: Adjacency): string | undefined {
  const { mustOpen, p, pName = "p", loads, selfService, quota } = service;
  const clients = conflictingClients(service, usable);
  if (!clients) return undefined;
  const rules = [
    loads ? " within the capacities" : "",
    selfService ? ", with each median serving itself" : "",
    mustOpen.length > 0 ? `, when ${nameAll(service, "site", mustOpen)} must be open` : "",
    quota ? `, when ${quota.least} must be among the required ${nameAll(service, "site", quota.sites)}` : "",
  ];
  return (
    `${reach(service, usable, clients)}, and with ${pName} = ${p} no choice of sites serves ` +
    `${clients.length > 1 ? "them all" : "it"}${rules.join("")}. Raise ${pName}${loads ? " or the capacities" : ""}, or ${morePairs(service)}.`
  );
}

/** Reads like `Clients "u" and "v" reach only site "A"`. */
function reach(service: Service, usable: Adjacency, clients: readonly number[]): string {
  const { space } = service;
  const distance = distanceFunction(space);
  const isAllowed = (client: number, site: number): boolean => distance(client, site) < Infinity;
  const sites = neighbours(usable, clients);
  const listed = new Set(sites);
  // A site that is allowed, but too small, must not seem forbidden.
  const small =
    service.loads &&
    indexList(space.siteCount).some(
      (site) => !listed.has(site) && clients.some((client) => isAllowed(client, site)),
    );
  const verb = `${clients.length === 1 ? "reaches" : "reach"}${small ? ", of the sites that are large enough," : ""}`;
  return `${capitalised(nameAll(service, "client", clients))} ${verb} only ${nameAll(service, "site", sites)}`;
}

/** The remedy for too few allowed pairs. */
function morePairs({ space: { maxDistance } }: Service): string {
  return maxDistance === undefined ? "allow more pairs" : `raise --max-distance from ${figure(maxDistance)}`;
}

function exceeds(amount: number, room: number): boolean {
  return amount > room * (1 + roundingTolerance);
}

/** A load limit, without the tolerance that it includes. */
function rounded(limit: number): string {
  return figure(Number.isInteger(limit) ? limit : Number(limit.toPrecision(8)));
}
