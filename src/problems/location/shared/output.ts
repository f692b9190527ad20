import { z } from "zod";
import type { Facts } from "../../../framework/problem.js";
import { distanceFunction, type PointSpace } from "../../../geometry/space.js";
import { type Cell, formatCsv } from "../../../io/csv.js";
import { isOnGlobe, type LocationData, pointsOf } from "./data.js";
import { isOnEarth } from "./tables/reference-system.js";

/** The part of `LocationData` that output needs, which a problem's own instance can extend. */
export type Located = Pick<LocationData, "space"> & Partial<LocationData>;

/** The open sites, and for each client the site that serves it. Indices count from 0 in input order. */
export const locationSolution = z.object({ medians: z.array(z.int()), assignment: z.array(z.int()) });

/** Without `medians`, the assignment names clusters instead of sites. */
interface Assigned {
  readonly medians?: readonly number[];
  readonly assignment: readonly number[];
  /** Of a hierarchy's upper level. */
  readonly upperMedians?: readonly number[];
  readonly upperAssignment?: readonly number[];
}

/** The input's ids beside a solution's indices. */
export interface SolutionIds {
  /** The ids of the open sites. */
  readonly medianIds?: readonly string[];
  /** The ids of the clients, in input order. */
  readonly clientIds?: readonly string[];
  /** By client, the id of the site that serves it. */
  readonly assignmentIds?: readonly string[];
}

/** Sizes and the settings in force. Pass the instance once the problem has settled its defaults. */
export function describeLocation(data: Located): Facts {
  const { space, capacities } = data;
  const facts = {
    format: data.file === undefined ? undefined : data.format,
    clients: space.clientCount,
    sites: space.siteCount,
    p: data.p,
    metric: space.kind === "points" ? space.metric : "matrix",
    dimension: space.kind === "points" && space.dimension !== 2 ? space.dimension : undefined,
    capacity: capacities && (capacities.every((each) => each === capacities[0]) ? capacities[0] : "by site"),
    minLoad: data.minLoad || undefined,
    maxDistance: space.maxDistance,
    mustOpen: data.mustOpen?.length || undefined,
    openingCosts: data.openingCosts?.some((cost) => cost > 0) || undefined,
    weighted: data.weighted,
    selfService: data.selfService,
    columns: data.columns,
  };
  return Object.fromEntries(Object.entries(facts).filter(([, fact]) => fact !== undefined)) as Facts;
}

/** The solution with the input's ids, where it has any. */
export function annotateLocation<Solution extends Assigned>(
  { clientIds, siteIds }: Located,
  solution: Solution,
): Solution & SolutionIds {
  const { medians, assignment } = solution;
  const named = (sites: readonly number[]): string[] => sites.map((site) => siteIds?.[site] ?? "");
  return {
    ...solution,
    ...(siteIds && medians && { medianIds: named(medians), assignmentIds: named(assignment) }),
    ...(clientIds && { clientIds }),
  };
}

/** The solution as a table with a row for each client, or as a map. */
export const locationWriters = { csv: writeCsv, geojson: writeGeoJson };

function writeCsv(data: Located, solution: Assigned): string {
  const points = pointsOf(data);
  const axes = points?.dimension !== 2 ? [] : isOnGlobe(points) ? ["longitude", "latitude"] : ["x", "y"];
  const describe = clientDescriber(data, solution);
  function* rows(): Iterable<Cell[]> {
    yield [...Object.keys(describe(0)), ...axes];
    for (let client = 0; client < solution.assignment.length; client++) {
      yield [
        ...Object.values(describe(client)),
        ...axes.map((_, axis) => points?.clients[2 * client + axis]),
      ];
    }
  }
  return formatCsv(rows());
}

function writeGeoJson(data: Located, solution: Assigned): string {
  const points = pointsOf(data);
  // A feature may be unlocated, which is better than losing the solution at the end of a long run.
  const feature = (at: Float64Array | undefined, k: number, properties: object): string => {
    const geometry =
      at && points?.dimension === 2 ? { type: "Point", coordinates: [at[2 * k], at[2 * k + 1]] } : null;
    return JSON.stringify({ type: "Feature", geometry, properties });
  };
  const describe = clientDescriber(data, solution);
  const loads = new Map<number, number>();
  const clients = solution.assignment.map((site, client) => {
    loads.set(site, (loads.get(site) ?? 0) + (data.demands?.[client] ?? 1));
    return feature(points?.clients, client, { role: "client", ...describe(client) });
  });
  const sites = (solution.medians ?? []).map((site) => {
    const id = data.siteIds?.[site] ?? site;
    const capacity = data.capacities?.[site];
    const load = loads.get(site) ?? 0;
    const upper = solution.upperMedians?.includes(site);
    return feature(points?.sites, site, { role: "site", id, site: id, load, capacity, upper });
  });
  const crs = points && systemOf(points, data.crs);
  const member = crs === undefined ? "" : `"crs":${JSON.stringify(crs)},`;
  return `{"type":"FeatureCollection",${member}"features":[\n${clients.concat(sites).join(",\n")}\n]}\n`;
}

/** GeoJSON is in degrees unless it names a system. Its first specification has `null` for an unknown one. */
function systemOf({ clients }: PointSpace, name: string | undefined): object | null | undefined {
  if (name !== undefined) return { type: "name", properties: { name } };
  return clients.every((x, k) => k % 2 === 1 || isOnEarth(x, clients[k + 1])) ? undefined : null;
}

function clientDescriber(data: Located, solution: Assigned): (client: number) => Record<string, Cell> {
  const distance = distanceFunction(data.space);
  return (client) => {
    const site = solution.assignment[client];
    const id = data.clientIds?.[client] ?? client;
    const demand = data.demands?.[client] ?? 1;
    if (!solution.medians) return { id, cluster: site, demand };
    const served = { id, site: data.siteIds?.[site] ?? site, distance: distance(client, site), demand };
    const upper = solution.upperAssignment?.[client];
    if (upper === undefined) return served;
    return { ...served, upperSite: data.siteIds?.[upper] ?? upper, upperDistance: distance(client, upper) };
  };
}
