import { mean, total } from "../../../../collections/arrays.js";
import { flagOf } from "../../../../io/option-use.js";
import type { Value } from "../../../../io/table/grid.js";
import { nameKey } from "../../../../io/table/header.js";
import { agrees, isMean, isTotal } from "../../../../io/table/totals.js";
import { quoted } from "../../../../io/text.js";
import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { LocationDraft } from "../format.js";
import type { LocationOptions } from "../options.js";
import { clientName, refuse, siteName } from "../validate.js";
import { isTerm, type Reading, type Term, terms, usualNames } from "./columns.js";
import { type LabelledDistances, type Margin, positionsOf } from "./labels.js";
import { translatedRole } from "./translations.js";

const termKeys = {
  demand: "demands",
  capacity: "capacities",
  openingCost: "openingCosts",
  mustOpen: "mustOpen",
} as const;

/** Each term in a message. */
export const termWords: Readonly<Record<Term, string>> = {
  demand: "the demands",
  capacity: "the capacities",
  openingCost: "the opening costs",
  mustOpen: "the sites that must be open",
};

// Beside distances, a name may say more than its term: "Annual demand", "Site capacity".
const termPatterns: Readonly<Record<Term, RegExp>> = {
  demand:
    /\b(demands?|requirements?)\b|^(inhabitants|residents|people|households|customers|patients|pupils|students|orders|deliveries|shipments|trips|visits|sales|pallets|tonnes|tons|units|weights|amount)$/,
  capacity: /\b(capacity|capacities)\b|^(max )?supply$/,
  openingCost:
    /\b(fixed|opening|set ?up|site|facility) (costs?|charges?)\b|^(costs?|rent|lease|investment|capex)$/,
  mustOpen: /^(mandatory|required|existing|open)$/,
};
/** Periods, units and the like, which leave a name its meaning: "Annual volume", "Weight kg". */
const qualifiers =
  /\b(total|annual|yearly|monthly|weekly|daily|number of|no of|in|per|year|month|week|day|kg|lbs?|tons|tonnes|pcs|eur|usd|gbp)\b/g;
const summaryName = /^(totals?( (cost|distance|km))?|(row|column) ?(total|sum)s?)$/;
/** These may be the names of places too, so the figures must bear them out. */
const possibleSummaryName = /^(all|min|max|minimum|maximum|nearest)$/;
/** Along one road, a few distances may be the sums of others. */
const tellingSums = 3;
const coordinateKeys = new Set([...usualNames.latitude, ...usualNames.longitude].map(nameKey));

/** What a row or a column holds, if it is not a client's or a site's distances. */
export type MarginKind = Term | "summary" | "possible summary" | "other";

/** A margin's figure, with the distances that it stands beside. */
export interface Line {
  readonly figure: number;
  readonly distances: readonly number[];
}

/** Judges a row or a column by its label alone. */
export function marginKind(label: Value, options: LocationOptions): MarginKind | undefined {
  const key = nameKey(label);
  const flagged = terms.find((term) => isFlagged(label, term, options));
  if (flagged) return flagged;
  if (options.otherColumns?.some((name) => nameKey(name) === key) || coordinateKeys.has(key)) return "other";
  const words = String(label)
    .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
    .toLowerCase()
    .replace(/(?<=\S) ?[([].*$/, "")
    .replace(/\P{L}+/gu, " ")
    .trim();
  // "Site capacity" is a term, but "Demand 1" and "Cost DC1" are as likely to be places.
  const numbered = /\d/.test(key) && !/(19|20)\d\d/.test(key);
  if (numbered) return undefined;
  const termOf = (name: string): Term | undefined =>
    terms.find(
      (each) =>
        usualNames[each].some((usual) => nameKey(usual) === nameKey(name)) || termPatterns[each].test(name),
    );
  const term =
    termOf(words) ?? (summaryName.test(words) ? undefined : termOf(words.replace(qualifiers, "").trim()));
  if (term) return term;
  const translated = translatedRole(label);
  if (isTerm(translated)) return translated;
  if (translated === "latitude" || translated === "longitude") return "other";
  if (isTotal(label) || isMean(words) || summaryName.test(words)) return "summary";
  return possibleSummaryName.test(words) ? "possible summary" : undefined;
}

/** Whether a label is the one that the term's flag names. */
export function isFlagged(label: Value, term: Term, options: LocationOptions): boolean {
  const name = options[`${term}Column`];
  return name !== undefined && nameKey(name) === nameKey(label);
}

/** Whether each figure is the same statistic of its distances: their sum, mean, least or greatest. */
export function summarises(lines: readonly Line[]): boolean {
  const statistics: ((values: readonly number[]) => number)[] = [
    total,
    mean,
    (values) => values.reduce((least, value) => Math.min(least, value), Infinity),
    (values) => values.reduce((most, value) => Math.max(most, value), 0),
  ];
  return statistics.some((statistic) =>
    lines.every(({ figure, distances }) => agrees(figure, statistic(distances))),
  );
}

/** Whether each figure is the sum of its distances, in so many lines that it is no chance. */
export function sumsUp(lines: readonly Line[]): boolean {
  const telling = lines.filter(({ distances }) => distances.filter((distance) => distance > 0).length > 1);
  return (
    telling.length >= tellingSums && lines.every(({ figure, distances }) => agrees(figure, total(distances)))
  );
}

/** The side of the distances that a term belongs to, where the rows are the clients. */
export function sideOf(term: Term): Margin["along"] {
  return term === "demand" ? "rows" : "columns";
}

/** Takes the demands and the sites' terms that stand beside the distances, unless a table has given them. */
export function withMargins(
  before: LocationDraft,
  given: LabelledDistances,
  reading: Reading,
): LocationDraft {
  const { options, context } = reading;
  let data = before;
  for (const term of terms) {
    const margin = chooseMargin(term, given, reading);
    if (!margin) continue;
    const flag = flagOf(`${term}Column`);
    const what = `${quoted(margin.name)} in ${given.file}`;
    const isOneForAll = (term === "capacity" || term === "openingCost") && options[term] !== undefined;
    if (data[termKeys[term]] || isOneForAll) {
      context.warn(
        `${what} went unused, as ${termWords[term]} are given elsewhere too. Keep one of the two.`,
      );
      continue;
    }
    const values = gather(margin, data, given);
    const open = (): number[] => [...values.keys()].filter((site) => values[site] > 0);
    data = { ...data, [termKeys[term]]: term === "mustOpen" ? open() : values };
    if (isFlagged(margin.name, term, options)) context.used?.(flag);
    else
      context.warn(
        `${what} was read as ${termWords[term]}. To confirm that give ${flag}, or else rename it.`,
      );
  }
  return data;
}

function chooseMargin(term: Term, given: LabelledDistances, { options }: Reading): Margin | undefined {
  const all = given.margins.filter((margin) => margin.term === term);
  const flagged = all.filter(({ name }) => isFlagged(name, term, options));
  const candidates = options[`${term}Column`] === undefined ? all : flagged;
  const rival = candidates.find(({ name }) => name !== candidates[0].name);
  if (rival) {
    const both = `${quoted(candidates[0].name)} and ${quoted(rival.name)}`;
    refuse(given, `${both} could both be ${termWords[term]}. Name one with ${flagOf(`${term}Column`)}.`);
  }
  return candidates.find(({ along }) => along === sideOf(term)) ?? candidates[0];
}

/** A margin's values in the order of the clients or of the sites. */
function gather(margin: Margin, data: LocationDraft, given: LabelledDistances): Float64Array {
  const { term, along } = margin;
  const [ids, count, nameOf] =
    term === "demand"
      ? [data.clientIds, data.space.clientCount, clientName]
      : [data.siteIds, data.space.siteCount, siteName];
  const labels = given[along];
  const positions = ids && labels ? positionsOf(ids, labels) : undefined;
  const inOrder = along === sideOf(term) || data.sameSites;
  const written = margin.values();
  const values = sharedFloats(count);
  for (let k = 0; k < count; k++) {
    values[k] = written[positions?.[k] ?? (inOrder ? k : -1)] ?? NaN;
    if (!Number.isNaN(values[k]) || term === "mustOpen") continue;
    refuse(
      given,
      `${quoted(margin.name)} has no figure for ${nameOf(data, k)}. Add one, or give ${termWords[term]} in a table.`,
    );
  }
  return values;
}
