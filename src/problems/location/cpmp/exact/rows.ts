import { total } from "../../../../collections/arrays.js";
import { scatter } from "../cluster.js";

/** Weights are hashed in steps of one over this. It is prime, so that halves and thirds lie well inside a step. */
const hashSteps = 1009;

/**
 * A mixed-integer rounding of a weighted sum of the rows that serve each client once. With a cluster's weight
 * a = Σ weights of its clients, the cut is Σ height(a) × cluster ≥ least. It holds for any weights and divisor.
 * Unit weights give subset-row cuts. Demands, divided by a capacity, say how many medians some clients need.
 */
export interface Cut {
  readonly kind: "cut";
  readonly clients: Int32Array;
  /** Already divided by the divisor. */
  readonly weights: Float64Array;
  /** The fractional part of the sum of the weights. */
  readonly remainder: number;
  /** height(a) = tilt × a − depth × F(a), with F the rounding function. */
  readonly tilt: number;
  readonly depth: number;
  readonly least: number;
  /** Whether it is a subset-row cut, and not a capacity cut. */
  readonly isSubset: boolean;
  /** A hash of the clients and their weights. */
  readonly key: number;
}

/** sign × the number of medians among some sites ≥ least. */
export interface Count {
  readonly kind: "count";
  readonly sites: Int32Array;
  readonly sign: 1 | -1;
  readonly least: number;
}

/** A row of the master besides those that it always has. */
export type Row = Cut | Count;

/** The rounding function: superadditive, continuous, and 0 up to the remainder. */
export function rounded(weight: number, remainder: number): number {
  const whole = Math.floor(weight);
  const excess = weight - whole - remainder;
  return excess > 0 ? whole + excess / (1 - remainder) : whole;
}

/** A cluster's coefficient. It is subadditive: a client adds at most its own height to any cluster. */
export function height({ tilt, depth, remainder }: Cut, weight: number): number {
  return tilt * weight - depth * rounded(weight, remainder);
}

/**
 * The tilt adds a multiple of the clients' own rows, which changes only the duals. A capacity cut with a small
 * remainder is tilted into "Σ min(1, a / remainder) ≥ medians needed", which leaves the clients' duals near where they were.
 */
export function createCut(clients: Int32Array, weights: Float64Array, isCapacityCut: boolean): Cut {
  const weight = total(weights);
  const whole = Math.floor(weight);
  const remainder = weight - whole;
  const shape =
    isCapacityCut && remainder < 0.5
      ? { tilt: 1 / remainder, depth: (1 - remainder) / remainder, least: whole + 1 }
      : { tilt: 0, depth: 1, least: -whole };
  const key = clients.reduce(
    (sum, client, k) => sum + scatter(client) * Math.ceil(hashSteps * weights[k]),
    0,
  );
  const { tilt, depth, least } = shape;
  return { kind: "cut", clients, weights, remainder, tilt, depth, least, key, isSubset: !isCapacityCut };
}

export function atLeast(sites: Int32Array, medians: number): Count {
  return { kind: "count", sites, sign: 1, least: medians };
}

export function atMost(sites: Int32Array, medians: number): Count {
  return { kind: "count", sites, sign: -1, least: -medians };
}

/** Whether a count is over the same list of sites as another, and at least as strict. */
export function impliesCount(row: Count, other: Count): boolean {
  const isStricter = row.sign === other.sign && row.least >= other.least;
  return (
    isStricter &&
    row.sites.length === other.sites.length &&
    row.sites.every((site, k) => site === other.sites[k])
  );
}
