import type { BarFigure, Centre, Figure, MapFigure } from "../../../framework/figure.js";
import type { PointSpace } from "../../../geometry/space.js";
import { isOnGlobe, type LocationData, pointsOf } from "./data.js";
import { planeProjection } from "./projection.js";

/** The parts of a location instance that its figures show. */
type Mappable = Pick<LocationData, "space" | "points" | "demands" | "capacities" | "clientIds" | "siteIds">;

/** Who is served from where. */
export interface Clustering {
  /** For each client its site, or its cluster where there are `centres`. */
  readonly assignment: ArrayLike<number>;
  /** The open sites. By default, those that serve a client. */
  readonly open?: readonly number[];
  /** The coordinates of each cluster's centre, where centres are not sites. */
  readonly centres?: readonly ArrayLike<number>[];
}

/** A map of the clusters where coordinates are known, and a chart of their loads. */
export function clusterFigures(instance: Mappable, clustering: Clustering): Figure[] {
  const { demands, capacities, siteIds } = instance;
  const { assignment, centres } = clustering;
  const open = clustering.open ?? [...new Set(Array.from(assignment))].sort((a, b) => a - b);
  const placeOf = new Map(open.map((site, place) => [site, place]));
  const clusters = Int32Array.from(assignment, (site) => placeOf.get(site) ?? 0);
  const loads = new Float64Array(open.length);
  clusters.forEach((place, client) => {
    loads[place] += demands?.[client] ?? 1;
  });
  const summaries = open.map((site, place) => ({
    label: centres ? `cluster ${site}` : (siteIds?.[site] ?? `site ${site}`),
    load: loads[place],
    capacity: Number.isFinite(capacities?.[site]) ? capacities?.[site] : undefined,
  }));
  const chart = loadFigure(summaries, demands ? "Demand served" : "Clients served");
  const points = pointsOf(instance);
  if (!points) return [chart];

  const { dimension, sites } = points;
  const places = open.map(
    (site) => centres?.[site] ?? sites.subarray(site * dimension, (site + 1) * dimension),
  );
  return [{ ...mapFigure(points, clusters, places, summaries), labels: instance.clientIds }, chart];
}

type Summary = Omit<Centre, "x" | "y">;

function mapFigure(
  space: PointSpace,
  clusters: Int32Array,
  places: readonly ArrayLike<number>[],
  summaries: readonly Summary[],
): MapFigure {
  const { clients, clientCount, dimension } = space;
  const project = planeProjection(clients, dimension);
  const points = new Float64Array(2 * clientCount);
  for (let client = 0; client < clientCount; client++) {
    points.set(project(clients.subarray(client * dimension, (client + 1) * dimension)), 2 * client);
  }
  return {
    kind: "map",
    title: "Clusters",
    caption: dimension > 2 ? `The first two principal components of ${dimension} coordinates.` : undefined,
    geographic: isOnGlobe(space),
    points,
    clusters,
    centres: places.map((place, k) => {
      const [x, y] = project(place);
      return { ...summaries[k], x, y };
    }),
  };
}

function loadFigure(summaries: readonly Summary[], label: string): BarFigure {
  const bars = summaries.map(({ label, load, capacity }) => ({ label, value: load, limit: capacity }));
  const limited = bars.some(({ limit }) => limit !== undefined);
  return {
    kind: "bars",
    title: "Loads",
    caption: `Clusters from the largest load to the smallest${limited ? ", each against its capacity" : ""}.`,
    y: { label },
    bars: bars.sort((a, b) => b.value - a.value),
  };
}
