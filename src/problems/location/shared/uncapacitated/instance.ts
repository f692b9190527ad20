import { distanceFunction, hasWholeDistances } from "../../../../geometry/space.js";
import type { LocationData } from "../data.js";
import type { LocationFormat } from "../format.js";
import { pmedFormat } from "../formats/pmed.js";
import { tsplibFormat } from "../formats/tsplib.js";
import { ufllibFormat, warehouseFormat } from "../formats/uflp.js";
import type { SolutionIds } from "../output.js";
import { commonFormats } from "../read.js";
import { clientName, refuse, siteName } from "../validate.js";
import type { Siting } from "./costs.js";

/** A p-median instance or, without `p`, one of facility location. */
export interface SitingInstance extends LocationData, Siting {
  /** Zeros where the input has none. */
  readonly openingCosts: Float64Array;
  readonly mustOpen: readonly number[];
  readonly weighted: boolean;
}

export interface SitingSolution extends SolutionIds {
  /** The open sites. */
  readonly medians: readonly number[];
  /** The site that serves each client. */
  readonly assignment: readonly number[];
}

/** The formats of these problems' own literature come first, so a warehouse file is read without its capacities. */
export const formats: readonly LocationFormat[] = [
  ...new Set([tsplibFormat, ufllibFormat, warehouseFormat, pmedFormat, ...commonFormats]),
];

/** Applies the defaults and rules that the problems without capacities share. */
export function settle(data: LocationData, warn?: (message: string) => void): SitingInstance {
  const { space, demands } = data;
  const capacitated = data.p === undefined ? "cflp" : "cpmp";
  if (data.minLoad) refuse(data, `A minimum load needs problem "${capacitated}".`);
  if (data.capacities) warn?.(`The capacities are ignored. Problem "${capacitated}" honours them.`);
  if (data.weighted && !demands) refuse(data, "There are no demands to weight the distances by. Give some.");
  if (space.kind === "matrix") checkRows(data);
  const weighted = data.weighted ?? demands !== undefined;
  return {
    ...data,
    capacities: undefined,
    weighted,
    weights: weighted && demands ? demands : new Float64Array(space.clientCount).fill(1),
    openingCosts: data.openingCosts ?? new Float64Array(space.siteCount),
    mustOpen: data.mustOpen ?? [],
  };
}

function checkRows(data: LocationData): void {
  const { clientCount, siteCount } = data.space;
  const distance = distanceFunction(data.space);
  for (let client = 0; client < clientCount; client++) {
    let nearest = 0;
    for (let site = 1; site < siteCount; site++) {
      if (distance(client, site) < distance(client, nearest)) nearest = site;
    }
    const name = clientName(data, client);
    // Under --max-distance the file is sound, and the instance is infeasible.
    if (distance(client, nearest) === Infinity && data.space.maxDistance === undefined) {
      refuse(data, `No site can reach ${name}. Give it a distance to at least one, or remove it.`);
    }
    if (data.selfService && distance(client, nearest) < distance(client, client)) {
      refuse(
        data,
        `Self-service cannot be honoured: without capacities each client goes to its nearest site, and ${name} ` +
          `is nearer to ${siteName(data, nearest)} than to itself. Turn self-service off, or use problem "cpmp".`,
      );
    }
  }
}

export function objectiveStep({ space, weights, openingCosts }: Siting): number {
  const whole = weights.every(Number.isInteger) && openingCosts.every(Number.isInteger);
  return whole && hasWholeDistances(space) ? 1 : 0;
}
