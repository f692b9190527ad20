import { total } from "../../../../collections/arrays.js";
import type { SelectionRules, WeightSegment } from "../auto/selection.js";
import type { Mandated } from "./mandate.js";

/** The rules with a row for each group and then one for the turnover. Assets after the stocks count in neither. */
export function withMandate(rules: SelectionRules, { market, mandate, held }: Mandated): SelectionRules {
  if (!mandate) return rules;
  const { groups, maxTurnover } = mandate;
  const memberships = groups.map(({ members }) => new Set(members));
  const groupRows = groups.map(({ minWeight, maxWeight }) => ({
    lower: minWeight > 0 ? minWeight : -Infinity,
    upper: maxWeight,
  }));
  const grouped: SelectionRules = {
    ...rules,
    rows: [...rules.rows, ...groupRows],
    segmentsOf: (asset) =>
      rules.segmentsOf(asset).map((segment) =>
        extended(
          segment,
          memberships.map((members) => Number(members.has(asset))),
        ),
      ),
  };
  if (maxTurnover === undefined || !held) return grouped;
  // The row begins from selling everything. Keeping w of a holding h takes back w, or 2h − w once w exceeds h.
  const split = (segment: WeightSegment, now: number): WeightSegment[] => {
    const below = extended({ ...segment, upper: Math.min(segment.upper, now) }, [-1]);
    const above = extended({ ...segment, lower: Math.max(segment.lower, now) }, [1], [-2 * now]);
    if (segment.upper <= now) return [below];
    return segment.lower >= now ? [above] : [below, above];
  };
  return {
    ...grouped,
    rows: [...grouped.rows, { lower: -Infinity, upper: maxTurnover - total(held) }],
    segmentsOf: (asset) =>
      grouped
        .segmentsOf(asset)
        .flatMap((segment) =>
          asset < market.stocks ? split(segment, held[asset]) : [extended(segment, [0])],
        ),
  };
}

/** A segment with its entries in further rows. */
function extended(
  segment: WeightSegment,
  slopes: readonly number[],
  charges = slopes.map(() => 0),
): WeightSegment {
  return {
    ...segment,
    slopes: [...segment.slopes, ...slopes],
    charges: [...(segment.charges ?? segment.slopes.map(() => 0)), ...charges],
  };
}
