import { z } from "zod";
import { type MatrixSpace, matrixSpace } from "../../geometry/space.js";
import { Scanner } from "../../io/scanner.js";
import type { Source } from "../../io/source.js";
import { InputError, type Place } from "../../run/errors.js";
import { amountRange, flatRows, numberRows } from "../flat-rows.js";
import type { locationSolution } from "../location/output.js";

/** Clients with demands of several types, and sites with a capacity for each type. */
export interface MccpInstance {
  readonly space: MatrixSpace;
  readonly p: number;
  readonly types: number;
  /** At `client * types + type`. */
  readonly demands: Float64Array;
  /** At `site * types + type`. */
  readonly capacities: Float64Array;
}

export type MccpSolution = z.output<typeof locationSolution>;

/** Loads may pass capacities by this share, so that 0.1 + 0.2 fits into 0.3. */
export const loadTolerance = 1e-9;

export const mccpOptions = z.object({
  p: z.int().positive().optional().describe("the number of sites to open"),
});

export const mccpInput = z.strictObject({
  p: z.int().positive(),
  /** A row for each client and a column for each site. */
  distances: numberRows(amountRange),
  /** A row for each client and a column for each type. */
  demands: numberRows(amountRange),
  /** A row for each site and a column for each type. */
  capacities: numberRows(amountRange),
});

export function createMccp({ p, distances, demands, capacities }: z.output<typeof mccpInput>): MccpInstance {
  const clients = [distances.length, "client"] as const;
  const sites = [distances[0].length, "site"] as const;
  const types = [demands[0].length, "type"] as const;
  checkP(p, sites[0]);
  return {
    space: matrixSpace(
      clients[0],
      sites[0],
      flatRows("distances", distances, { rows: clients, columns: sites }),
    ),
    p,
    types: types[0],
    demands: flatRows("demands", demands, { rows: clients, columns: types }),
    capacities: flatRows("capacities", capacities, { rows: sites, columns: types }),
  };
}

/** The format of de Araújo, Guedes and Prata (2022): four counts, then the demands, capacities and distances. */
export function readMccp(source: Source, options: z.output<typeof mccpOptions>): MccpInstance {
  const scanner = new Scanner(source);
  const clients = scanner.integer("the number of clients", 1);
  const sites = scanner.integer("the number of sites", 1);
  const written = scanner.integer("p", 1);
  const p = options.p ?? written;
  checkP(p, sites, options.p === undefined ? scanner.place : { file: source.name });
  const types = scanner.integer("the number of types", 1);
  scanner.expectRoom((clients + sites) * types + clients * sites, `${clients} clients and ${sites} sites`);
  const table = (
    rows: number,
    columns: number,
    name: (row: number, column: number) => string,
  ): Float64Array =>
    scanner.numbers(rows * columns, (k) => name(Math.floor(k / columns), k % columns), amountRange);
  const demands = table(clients, types, (client, type) => `the demand of client ${client} for type ${type}`);
  const capacities = table(sites, types, (site, type) => `the capacity of site ${site} for type ${type}`);
  const distances = table(
    clients,
    sites,
    (client, site) => `the distance from client ${client} to site ${site}`,
  );
  scanner.expectEnd(`the distances of ${clients} clients`);
  return { space: matrixSpace(clients, sites, distances), p, types, demands, capacities };
}

function checkP(p: number, sites: number, place?: Place): void {
  if (p > sites) throw new InputError(`p is ${p}, but there are only ${sites} sites. Lower p.`, place);
}

export function longestDistance({ space }: MccpInstance): number {
  return space.values.reduce((most, distance) => Math.max(most, distance), 0);
}

/** The most that each site takes of each type, laid out like `capacities`. */
export function loadLimits({ capacities, demands }: MccpInstance): Float64Array {
  const whole = demands.every(Number.isInteger);
  return capacities.map((capacity) => (whole ? Math.floor(capacity) : capacity * (1 + loadTolerance)));
}

/** Whether a client fits into a site that has `room` left, laid out like `capacities`. */
export function fits(
  { types, demands }: MccpInstance,
  room: Float64Array,
  client: number,
  site: number,
): boolean {
  for (let type = 0; type < types; type++) {
    if (demands[client * types + type] > room[site * types + type]) return false;
  }
  return true;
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
