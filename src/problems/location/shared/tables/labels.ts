import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { SiteTerms } from "./places.js";

/** Distances under the labels that their file gives them. */
export interface LabelledDistances {
  readonly file: string;
  /** A from-to table lists only some pairs, where a matrix has a row and a column for everything. */
  readonly kind: "matrix" | "from-to";
  readonly rowCount: number;
  readonly columnCount: number;
  readonly rows?: readonly string[];
  readonly columns?: readonly string[];
  /** Calls back with each distance that is given. */
  eachPair(visit: (row: number, column: number, distance: number) => void): void;
}

/** Where each label stands among the known ones, or −1. */
export function positionsOf(labels: readonly string[], known: readonly string[]): Int32Array {
  const positions = new Map(known.map((id, position) => [id, position]));
  return Int32Array.from(labels, (label) => positions.get(label) ?? -1);
}

/** Labels as the ids spell them, where a spreadsheet has changed their case or turned "007" into 7 or "7.0". */
export function respell(labels: readonly string[], ids: readonly string[]): string[] {
  const fold = (text: string): string =>
    text
      .normalize("NFKC")
      .toLowerCase()
      .replace(/^0*(\d+)(\.0+)?$/, "$1");
  const exact = new Set(ids);
  const folded = new Map<string, string | undefined>();
  for (const id of exact) folded.set(fold(id), folded.has(fold(id)) ? undefined : id);
  const taken = new Set(labels);
  return labels.map((label) => {
    const id = exact.has(label) ? undefined : folded.get(fold(label));
    if (id === undefined || taken.has(id)) return label;
    taken.add(id);
    return id;
  });
}

/** The terms of some of the sites, renumbered from 0 in the order given. */
export function termsOfSites(
  { capacities, openingCosts, mustOpen }: SiteTerms,
  chosen: Int32Array,
): SiteTerms {
  const gather = (values: Float64Array): Float64Array => {
    const gathered = sharedFloats(chosen.length);
    for (const [k, site] of chosen.entries()) gathered[k] = values[site];
    return gathered;
  };
  const required = new Set(mustOpen);
  return {
    capacities: capacities && gather(capacities),
    openingCosts: openingCosts && gather(openingCosts),
    mustOpen: mustOpen && [...chosen.keys()].filter((k) => required.has(chosen[k])),
  };
}
