import { type Distance, distanceFunction, type Space } from "../geometry/space.js";

/** What a location instance offers a formulation besides its own fields. */
interface Places {
  /** The number of clients, which is also their index set. */
  readonly clients: number;
  /** The number of sites, which is also their index set. */
  readonly sites: number;
  /** Unweighted; `Infinity` for a forbidden pair. */
  readonly distance: Distance;
}

export type WithPlaces<Data> = Data extends { readonly space: Space } ? Data & Places : Data;

/** An instance as a user's formulation or method is given it. It is a copy, so that the checker's data is untouched. */
export function instanceForUser(data: unknown): unknown {
  const copy = unshare(data, new Map());
  const space: Partial<Space> | undefined = Object(copy).space;
  if (space?.clientCount === undefined || space.siteCount === undefined) return copy;
  const places: Places = {
    clients: space.clientCount,
    sites: space.siteCount,
    distance: distanceFunction(space as Space),
  };
  return { ...(copy as object), ...places };
}

/** Unlike `structuredClone`, this also copies arrays in shared memory, and keeps functions and classes as they are. */
function unshare(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value) && "slice" in value) return (value as Float64Array).slice();
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  if (copies.has(value)) return copies.get(value);
  const copy: object = Array.isArray(value) ? [...value] : { ...value };
  copies.set(value, copy);
  for (const [key, entry] of Object.entries(value)) {
    if (typeof entry === "object") Reflect.set(copy, key, unshare(entry, copies));
  }
  return copy;
}

export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** A user's solution may hold typed arrays, which a stored one must not. */
export function withPlainArrays(solution: unknown): unknown {
  if (typeof solution !== "object" || solution === null || !isPlainObject(solution)) return solution;
  const plain = (entry: unknown): unknown =>
    ArrayBuffer.isView(entry) ? Array.from(entry as Float64Array) : entry;
  return Object.fromEntries(Object.entries(solution).map(([key, entry]) => [key, plain(entry)]));
}
