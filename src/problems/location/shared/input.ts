import { z } from "zod";
import { matrixSpace, type PointSpace, pointSpace } from "../../../geometry/space.js";
import { InputError } from "../../../runtime/errors.js";
import { sharedFloats } from "../../../runtime/shared-memory.js";
import { type LocationData, withinReach } from "./data.js";
import { settings } from "./options.js";
import { checkMatrixSize, validateLocation } from "./validate.js";

type Rows<Entry> = ArrayLike<ArrayLike<Entry>>;

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

// The entries are checked as they are copied, which is far quicker than a schema for each.
function list<List>(): z.ZodType<List, List> {
  return z.custom<List>(isList, "expected an array");
}

const ids = z.array(z.union([z.string(), z.number()])).readonly();

/** A location instance as a program writes it down. A problem uses `omit` on what does not apply to it. */
export const locationInput = z.strictObject({
  /** The clients: a row of coordinates for each, or one flat array with `dimension`. Longitude comes before latitude. */
  points: list<Rows<number> | ArrayLike<number>>().optional(),
  /** The candidate sites, where they are not the clients. */
  sites: list<Rows<number> | ArrayLike<number>>().optional(),
  /** Coordinates for each point in a flat array. The default is 2. */
  dimension: z.int().positive().optional(),
  /** A row for each client and a column for each site. `Infinity` or `null` forbids a pair. */
  distances: list<Rows<number | null>>().optional(),
  /** By client. */
  demands: list<ArrayLike<number>>().optional(),
  /** One for all sites, or one for each. */
  capacity: z.union([z.number(), list<ArrayLike<number>>()]).optional(),
  /** One for all sites, or one for each. */
  openingCosts: z.union([z.number(), list<ArrayLike<number>>()]).optional(),
  /** The indices of the sites that every solution opens. */
  mustOpen: list<ArrayLike<number>>().optional(),
  /** Of the clients. */
  ids: ids.optional(),
  /** Of the sites, where they are not the clients. */
  siteIds: ids.optional(),
  ...settings,
});

export type LocationInput = z.output<typeof locationInput>;

/** Copies and validates what a program wrote down. */
export function createLocation(input: LocationInput): LocationData {
  return withinReach(validateLocation({ format: "input", ...draftLocation(input) }));
}

/** The input as flat arrays, with nothing validated but its shape. */
export function draftLocation(input: LocationInput): Omit<LocationData, "format"> {
  const { distances, p, minLoad, maxDistance, weighted, selfService } = input;
  const points = copyPoints(input);
  if (distances && input.metric) throw new InputError('With "distances" no metric applies. Leave it out.');
  const matrix = distances && copyRows(distances, "distances");
  const space = matrix ? matrixSpace(distances.length, matrix.width, matrix.values) : points;
  if (!space) throw new InputError('Give "points" or "distances".');
  const { clientCount, siteCount } = space;
  if (points && (points.clientCount !== clientCount || points.siteCount !== siteCount)) {
    throw new InputError(
      `"distances" is ${clientCount} × ${siteCount}, but there are ${points.clientCount} clients and ` +
        `${points.siteCount} sites. Give a row for each client and a column for each site.`,
    );
  }
  const clientIds = input.ids?.map(String);
  const sameSites = clientCount === siteCount && !input.sites && !input.siteIds;
  const bySite = (name: "capacity" | "openingCosts"): Float64Array | undefined => {
    const given = input[name];
    return typeof given === "number" ? sharedFloats(siteCount).fill(given) : given && copyList(given, name);
  };
  return {
    space,
    points: matrix && points,
    sameSites,
    demands: input.demands && copyList(input.demands, "demands"),
    capacities: bySite("capacity"),
    openingCosts: bySite("openingCosts"),
    mustOpen: input.mustOpen && [...new Set(copyList(input.mustOpen, "mustOpen"))],
    clientIds,
    siteIds: sameSites ? clientIds : input.siteIds?.map(String),
    ...{ p, minLoad, maxDistance, weighted, selfService },
  };
}

function copyPoints({
  points,
  sites,
  dimension,
  metric = "euclidean",
}: LocationInput): PointSpace | undefined {
  if (!points && sites) throw new InputError('"sites" need "points", the coordinates of the clients.');
  if (!points) return undefined;
  const copy = (given: ArrayLike<unknown>, name: string): { values: Float64Array; width: number } => {
    if (isList(given[0])) return copyRows(given, name);
    const width = dimension ?? 2;
    if (given.length % width === 0) return { values: copyList(given, name), width };
    throw new InputError(
      `"${name}" has ${given.length} numbers, which is no multiple of the dimension, ${width}.`,
    );
  };
  const clients = copy(points, "points");
  const candidates = sites ? copy(sites, "sites") : clients;
  if (clients.width === 0) throw new InputError('The rows of "points" are empty. Give coordinates.');
  if (candidates.width !== clients.width) {
    throw new InputError(`"points" have ${clients.width} coordinates, but "sites" have ${candidates.width}.`);
  }
  return pointSpace(metric, clients.width, clients.values, candidates.values);
}

function copyRows(rows: ArrayLike<unknown>, name: string): { values: Float64Array; width: number } {
  const width = isList(rows[0]) ? rows[0].length : 0;
  for (let k = 0; k < rows.length; k++) {
    const row = rows[k];
    if (!isList(row)) throw new InputError(`"${name}[${k}]" must be an array of numbers.`);
    if (row.length === width) continue;
    throw new InputError(`"${name}[${k}]" has ${row.length} numbers, but the first row has ${width}.`);
  }
  if (name === "distances") checkMatrixSize(rows.length, width);
  const values = sharedFloats(rows.length * width);
  for (let k = 0; k < rows.length; k++) {
    const row = rows[k] as ArrayLike<unknown>;
    for (let column = 0; column < width; column++) {
      const entry = row[column] === null && name === "distances" ? Infinity : row[column];
      values[k * width + column] = typeof entry === "number" ? entry : notNumber(`${name}[${k}][${column}]`);
    }
  }
  return { values, width };
}

function copyList(given: ArrayLike<unknown>, name: string): Float64Array {
  const values = sharedFloats(given.length);
  for (let k = 0; k < given.length; k++) {
    const entry = given[k];
    values[k] = typeof entry === "number" ? entry : notNumber(`${name}[${k}]`);
  }
  return values;
}

function notNumber(entry: string): never {
  throw new InputError(`"${entry}" must be a number.`);
}
