import { respellings } from "../../../../io/table/spelling.js";
import type { NumberColumn, Table } from "../../../../io/table/table.js";
import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { Term } from "./columns.js";
import type { SiteTerms } from "./places.js";

/** What a column of distances must be like. */
export const distanceRules: NumberColumn = { lowest: 0, missing: Infinity, durations: true };

/** Demands, or a term of the sites, that a file gives beside its distances. */
export interface Margin {
  readonly term: Term;
  /** As the file labels it. */
  readonly name: string;
  /** Whether it has a value for each row of the distances, or for each column. */
  readonly along: "rows" | "columns";
  /** NaN where there is none. Yes and no are 1 and 0. */
  values(): Float64Array;
}

/** A column as a margin's values. */
export function termsIn(table: Table, term: Term, column: number): Float64Array {
  if (term !== "mustOpen") return table.numbers(column, { lowest: 0, missing: NaN });
  return Float64Array.from(table.booleans(column), (open, row) =>
    table.cell(row, column) === "" ? NaN : Number(open),
  );
}

/** Distances under the labels that their file gives them. */
export interface LabelledDistances {
  readonly file: string;
  /** A from-to table lists only some pairs, where a matrix has a row and a column for everything. */
  readonly kind: "matrix" | "from-to";
  readonly rowCount: number;
  readonly columnCount: number;
  readonly rows?: readonly string[];
  readonly columns?: readonly string[];
  readonly margins: readonly Margin[];
  /** Calls back with each distance that is given, until told to stop. */
  eachPair(visit: (row: number, column: number, distance: number) => "stop" | undefined): void;
}

/** Where each label stands among the known ones, or −1. */
export function positionsOf(labels: readonly string[], known: readonly string[]): Int32Array {
  const positions = new Map(known.map((id, position) => [id, position]));
  return Int32Array.from(labels, (label) => positions.get(label) ?? -1);
}

/** Labels as the ids spell them, where a spreadsheet has changed their case or turned "007" into 7 or "7.0". */
export function respell(labels: readonly string[], ids: readonly string[]): string[] {
  const changes = respellings(labels, ids);
  const taken = new Set(labels);
  return labels.map((label) => {
    const id = changes.get(label);
    if (id === undefined || taken.has(id)) return label;
    taken.add(id);
    return id;
  });
}

/** The labels that `respell` changed, with their new spellings. */
export function changesOf(
  written: readonly string[] = [],
  respelt: readonly string[] = [],
): [string, string][] {
  return written.flatMap((label, k): [string, string][] =>
    label === respelt[k] ? [] : [[label, respelt[k]]],
  );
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
