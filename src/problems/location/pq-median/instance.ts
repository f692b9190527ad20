import { z } from "zod";
import type { LocationData } from "../shared/data.js";
import { locationSolution, type SolutionIds } from "../shared/output.js";
import { type SitingInstance, settle } from "../shared/uncapacitated/instance.js";
import { refuse, requireP } from "../shared/validate.js";

/**
 * Open p sites that give the lower service (A) and q that give the upper one (B) as well. Clients that share a site for
 * A must share one for B. The objective is weight × Z_A + (1 − weight) × Z_B, plus the opening costs.
 */
export interface PqInstance extends SitingInstance {
  readonly p: number;
  readonly q: number;
  readonly weight: number;
}

export interface PqSolution extends SolutionIds {
  /** All p + q open sites. */
  readonly medians: readonly number[];
  /** The q of them that give the upper service. */
  readonly upperMedians: readonly number[];
  /** By client, the site of its lower service. */
  readonly assignment: readonly number[];
  /** By client, the site of its upper service. */
  readonly upperAssignment: readonly number[];
}

export const pqSolution = locationSolution.extend({
  upperMedians: z.array(z.int()),
  upperAssignment: z.array(z.int()),
});

export const pqSettings = {
  p: z.int().optional().describe("the number of sites with the lower service only"),
  q: z.int().positive().optional().describe("the number of sites with both services"),
  weight: z
    .number()
    .min(0)
    .max(1)
    .default(0.5)
    .describe("the lower level's weight; the upper level has the rest"),
};

export function settlePq(
  data: LocationData,
  { q, weight }: { q?: number; weight: number },
  warn?: (message: string) => void,
): PqInstance {
  const p = requireP(data);
  const { siteCount } = data.space;
  if (q === undefined)
    refuse(data, `The number of upper sites is missing. Give ${data.file ? "-q" : '"q"'}.`);
  if (p + q > siteCount)
    refuse(data, `p + q is ${p + q}, but there are only ${siteCount} sites. Lower either.`);
  // Coherence may well send a client past the site where it lives, so a format's self-service does not carry over.
  return { ...settle({ ...data, selfService: undefined }, warn), p, q, weight };
}
