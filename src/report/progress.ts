import type { LineFigure, Series } from "../framework/figure.js";
import { extent } from "./figures/scale.js";

/** Objectives and bounds over time, framed around where they end. Every series has a point. */
export function progressFigure(title: string, series: readonly Series[], seconds: number): LineFigure {
  // The first values of a run can be so poor that the rest would lie on one line.
  const [low, high] = extent(series.map(({ points }) => points[points.length - 1][1]));
  const reach = Math.max(5 * (high - low), 0.02 * Math.abs(high)) || Infinity;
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
