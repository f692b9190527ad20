import type { Fit } from "../fit.js";

/** lower ≤ value ≤ upper. */
export interface Range {
  readonly lower: number;
  readonly upper: number;
}

/** One way to hold an asset, such as "below 5%" or "topped up": a range of weights, and what it adds to each row. */
export interface Stance extends Range {
  /** For each row, the coefficient of the weight. */
  readonly slopes: readonly number[];
  /** For each row, what is added whatever the weight, such as a fixed cost. The default is nothing. */
  readonly charges?: readonly number[];
}

/** What a problem says of itself in order to be searched and bounded. */
export interface SelectionRules {
  /** A few linear rows over all assets, each one-sided or an equation. */
  readonly rows: readonly Range[];
  /** The range of the number of assets held. */
  readonly count: Range;
  /** Whether the rows hold the weights to a sum of exactly 1. */
  readonly fullyInvested?: boolean;
  stancesOf(asset: number): readonly Stance[];
  /** Whether the asset must be held. */
  isForced?(asset: number): boolean;
}

/** The problem of choosing assets, a stance for each and weights, so as to minimise a fit. Stances are numbered. */
export interface Selection extends Pick<SelectionRules, "rows" | "count"> {
  readonly fit: Fit;
  /** Asset i has the stances from `firstStance[i]` up to `firstStance[i + 1]`. */
  readonly firstStance: Int32Array;
  readonly forced: Uint8Array;
  readonly assetOf: Int32Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** A number for each row, stance by stance. */
  readonly slopes: Float64Array;
  readonly charges: Float64Array;
}

export function createSelection(fit: Fit, { rows, count, stancesOf, isForced }: SelectionRules): Selection {
  const firstStance = new Int32Array(fit.size + 1);
  const stances: (Stance & { asset: number })[] = [];
  for (let asset = 0; asset < fit.size; asset++) {
    for (const stance of stancesOf(asset)) {
      if (stance.lower <= stance.upper) stances.push({ ...stance, asset });
    }
    firstStance[asset + 1] = stances.length;
  }
  const nothing = rows.map(() => 0);
  return {
    fit,
    rows,
    count,
    firstStance,
    forced: Uint8Array.from({ length: fit.size }, (_, asset) => Number(isForced?.(asset) ?? false)),
    assetOf: Int32Array.from(stances, ({ asset }) => asset),
    lower: Float64Array.from(stances, ({ lower }) => lower),
    upper: Float64Array.from(stances, ({ upper }) => upper),
    slopes: Float64Array.from(stances.flatMap(({ slopes }) => slopes)),
    charges: Float64Array.from(stances.flatMap(({ charges }) => charges ?? nothing)),
  };
}

/** The stances that a portfolio takes: for each asset that it holds, the first whose range is nearest its weight. */
export function stancesAt(selection: Selection, weights: ArrayLike<number>): number[] {
  const { firstStance, forced, lower, upper } = selection;
  const stances: number[] = [];
  for (let asset = 0; asset < selection.fit.size; asset++) {
    const weight = weights[asset];
    if (weight === 0 && !forced[asset]) continue;
    const distance = (stance: number): number =>
      Math.max(1e-7, lower[stance] - weight, weight - upper[stance]);
    let nearest = firstStance[asset];
    for (let stance = nearest + 1; stance < firstStance[asset + 1]; stance++) {
      if (distance(stance) < distance(nearest)) nearest = stance;
    }
    stances.push(nearest);
  }
  return stances;
}
