import type { Fit } from "../fit.js";

/** Ranges that are both this near to a weight hold it equally well. */
const tiedDistance = 1e-7;

/** lower ≤ value ≤ upper. */
export interface Range {
  readonly lower: number;
  readonly upper: number;
}

/** One way to hold an asset, such as "below 5%" or "topped up": a range of weights, and what it adds to each row. */
export interface WeightSegment extends Range {
  /** For each row, the coefficient of the weight. */
  readonly slopes: readonly number[];
  /** For each row, what is added whatever the weight, such as a fixed cost. The default is nothing. */
  readonly charges?: readonly number[];
}

/** What a problem says of itself in order to be searched and bounded. */
export interface SelectionRules {
  /** A few linear rows over all assets. */
  readonly rows: readonly Range[];
  /** The range of the number of assets held. */
  readonly count: Range;
  /** Whether the rows hold the weights to a sum of exactly 1. */
  readonly fullyInvested?: boolean;
  segmentsOf(asset: number): readonly WeightSegment[];
  /** Whether the asset must be held. */
  isForced?(asset: number): boolean;
}

/** The problem of choosing assets, a segment for each and weights, so as to minimise a fit. Segments are numbered. */
export interface Selection extends Pick<SelectionRules, "rows" | "count"> {
  readonly fit: Fit;
  /** Asset i has the segments from `firstSegment[i]` up to `firstSegment[i + 1]`. */
  readonly firstSegment: Int32Array;
  readonly forced: Uint8Array;
  readonly assetOf: Int32Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** A number for each row, segment by segment. */
  readonly slopes: Float64Array;
  readonly charges: Float64Array;
}

export function createSelection(fit: Fit, { rows, count, segmentsOf, isForced }: SelectionRules): Selection {
  const firstSegment = new Int32Array(fit.size + 1);
  const segments: (WeightSegment & { asset: number })[] = [];
  for (let asset = 0; asset < fit.size; asset++) {
    for (const segment of segmentsOf(asset)) {
      if (segment.lower <= segment.upper) segments.push({ ...segment, asset });
    }
    firstSegment[asset + 1] = segments.length;
  }
  const nothing = rows.map(() => 0);
  return {
    fit,
    rows,
    count,
    firstSegment,
    forced: Uint8Array.from({ length: fit.size }, (_, asset) => Number(isForced?.(asset) ?? false)),
    assetOf: Int32Array.from(segments, ({ asset }) => asset),
    lower: Float64Array.from(segments, ({ lower }) => lower),
    upper: Float64Array.from(segments, ({ upper }) => upper),
    slopes: Float64Array.from(segments.flatMap(({ slopes }) => slopes)),
    charges: Float64Array.from(segments.flatMap(({ charges }) => charges ?? nothing)),
  };
}

/** The segments that a portfolio takes: for each asset that it holds, the first whose range is nearest its weight. */
export function segmentsAt(selection: Selection, weights: ArrayLike<number>): number[] {
  const { firstSegment, forced, lower, upper } = selection;
  const segments: number[] = [];
  for (let asset = 0; asset < selection.fit.size; asset++) {
    const weight = weights[asset];
    if (weight === 0 && !forced[asset]) continue;
    const distance = (segment: number): number =>
      Math.max(tiedDistance, lower[segment] - weight, weight - upper[segment]);
    let nearest = firstSegment[asset];
    for (let segment = nearest + 1; segment < firstSegment[asset + 1]; segment++) {
      if (distance(segment) < distance(nearest)) nearest = segment;
    }
    segments.push(nearest);
  }
  return segments;
}
