import { z } from "zod";
import { type MatrixSpace, matrixSpace, withMaxDistance } from "../../../geometry/space.js";
import { amountRange, flatRows, numberRows } from "../../../io/flat-rows.js";
import { InputError, type Place } from "../../../runtime/errors.js";
import { loadTolerance } from "../../../runtime/tolerances.js";
import { settings } from "../shared/options.js";
import type { Located, locationSolution } from "../shared/output.js";

/** Clients with demands of several types, and sites with a capacity for each type. */
export interface MccpInstance {
  /** A pair at an infinite distance is forbidden. */
  readonly space: MatrixSpace;
  readonly p: number;
  readonly types: number;
  /** At `client * types + type`. */
  readonly demands: Float64Array;
  /** At `site * types + type`. */
  readonly capacities: Float64Array;
  /** What a table says beyond the numbers. */
  readonly places?: Pick<Located, "format" | "file" | "crs" | "columns" | "points" | "clientIds" | "siteIds">;
}

export type MccpSolution = z.output<typeof locationSolution>;

export const mccpInput = z.strictObject({
  p: z.int().positive(),
  /** A row for each client and a column for each site. */
  distances: numberRows(amountRange),
  /** A row for each client and a column for each type. */
  demands: numberRows(amountRange),
  /** A row for each site and a column for each type. */
  capacities: numberRows(amountRange),
  maxDistance: settings.maxDistance,
});

export function createMccp({
  p,
  distances,
  demands,
  capacities,
  maxDistance,
}: z.output<typeof mccpInput>): MccpInstance {
  const clients = [distances.length, "client"] as const;
  const sites = [distances[0].length, "site"] as const;
  const types = [demands[0].length, "type"] as const;
  checkP(p, sites[0]);
  const values = flatRows("distances", distances, { rows: clients, columns: sites });
  return {
    space: withMaxDistance(matrixSpace(clients[0], sites[0], values), maxDistance),
    p,
    types: types[0],
    demands: flatRows("demands", demands, { rows: clients, columns: types }),
    capacities: flatRows("capacities", capacities, { rows: sites, columns: types }),
  };
}

export function checkP(p: number, sites: number, place?: Place): void {
  if (p > sites) throw new InputError(`p is ${p}, but there are only ${sites} sites. Lower p.`, place);
}

/** Among the allowed pairs. */
export function longestDistance({ space }: MccpInstance): number {
  return space.values.reduce((most, distance) => (distance < Infinity ? Math.max(most, distance) : most), 0);
}

/** Whether a site may serve a client at all. */
export function isAllowed({ space }: MccpInstance, client: number, site: number): boolean {
  return space.values[client * space.siteCount + site] < Infinity;
}

/** The most that each site takes of each type, laid out like `capacities`. */
export function loadLimits({ capacities, demands }: MccpInstance): Float64Array {
  const whole = demands.every(Number.isInteger);
  return capacities.map((capacity) => (whole ? Math.floor(capacity) : capacity * (1 + loadTolerance)));
}

/** Whether a site may serve a client, and can with `room` left, laid out like `capacities`. */
export function fits(instance: MccpInstance, room: Float64Array, client: number, site: number): boolean {
  const { types, demands } = instance;
  for (let type = 0; type < types; type++) {
    if (demands[client * types + type] > room[site * types + type]) return false;
  }
  return isAllowed(instance, client, site);
}

/** Takes a client's demands out of a site's room, or with `times` of −1 gives them back. */
export function occupy(
  instance: MccpInstance,
  room: Float64Array,
  client: number,
  site: number,
  times = 1,
): void {
  const { types, demands } = instance;
  for (let type = 0; type < types; type++)
    room[site * types + type] -= times * demands[client * types + type];
}
