import type { LineFigure, Series } from "../framework/figure.js";
import { extent } from "./figures/scale.js";

/**
 * How far from the final values the frame may reach: so many final gaps, or else a share of the value. One curve has no
 * gap to keep visible, so it shows more of its way.
 */
const reachOf = { gaps: 5, several: 0.02, one: 0.25 };

/** Objectives and bounds over time, framed around where they end. Every series has a point. */
export function progressFigure(title: string, series: readonly Series[], seconds: number): LineFigure {
  // The first values of a run can be so poor that the rest would lie on one line.
  const [low, high] = extent(series.map(({ points }) => points[points.length - 1][1]));
  const share = series.length > 1 ? reachOf.several : reachOf.one;
  const reach = Math.max(reachOf.gaps * (high - low), share * Math.abs(high)) || Infinity;
  const values = series.flatMap(({ points }) => points.map((point) => point[1]));
  const near = values.filter((value) => value >= low - reach && value <= high + reach);
  const [from, to] = extent([...near, 2 * low - high, 2 * high - low]);
  const padding = 0.05 * (to - from);
  const cropped = near.length < values.length && padding > 0;
  return {
    kind: "lines",
    title,
    caption: cropped ? "Early values far from the final ones lie outside the frame." : undefined,
    x: { label: "Seconds", range: [0, seconds] },
    y: { label: "Objective", range: cropped ? [from - padding, to + padding] : undefined },
    series,
  };
}
