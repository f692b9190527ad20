import { groupBy } from "../../collections/group-by.js";
import type { BarFigure, LineFigure, Series } from "../../framework/figure.js";
import type { ReportFigure } from "../../report/figures/draw.js";
import { matrixFigure } from "../../report/figures/matrix.js";
import { profileFigure, profileOf } from "../../report/profiles.js";
import { progressFigure, timeMargin } from "../../report/progress.js";
import { mean } from "../../report/statistics.js";
import { type BoundTrial, boundTitles } from "./bound-trial.js";
import { type Comparison, isProved } from "./comparison.js";
import { labeller } from "./trial.js";

/** Each instance brings a figure of its bounds and one for each formulation, so only the first few are drawn. */
const instancesDrawn = 6;

export function comparisonFigures(comparison: Comparison): ReportFigure[] {
  const { bounds, structures } = comparison;
  const byInstance = groupBy(bounds, ({ instance }) => instance).slice(0, instancesDrawn);
  return [
    ...byInstance.flatMap((own) => [
      ...boundsOverTime(own),
      ...structures
        .filter(({ instance, rowStarts }) => instance === own[0].instance && rowStarts.length > 1)
        .map((each) =>
          matrixFigure(`Matrix of ${each.formulation} on ${each.instance}, in block order`, each),
        ),
    ]),
    ...timeProfile(comparison),
    ...meanBars(comparison),
    ...gapsOfBounds(bounds),
  ];
}

function boundsOverTime(bounds: readonly BoundTrial[]): LineFigure[] {
  const [{ instance, best }] = bounds;
  const label = labeller(bounds);
  const curves = bounds.flatMap((each): Series[] => {
    const { method, trace, seconds, bound } = each;
    if (bound === null || seconds === null) return [];
    return [
      {
        name: `${label(each)}: ${boundTitles[method]}`,
        style: "steps",
        points: [...trace, [seconds, bound]],
      },
    ];
  });
  if (curves.length === 0) return [];
  const solution: Series[] =
    best === null ? [] : [{ name: "Best solution", style: "steps", points: [[0, best]] }];
  const seconds = timeMargin * Math.max(...bounds.map((each) => each.seconds ?? 0));
  return [progressFigure(`Bounds over time on ${instance}`, [...solution, ...curves], seconds)];
}

function timeProfile({ trials, formulations }: Comparison): LineFigure[] {
  const label = labeller(trials);
  const entries = trials.map((trial) => ({
    trial: trial.instance,
    method: label(trial),
    score: isProved(trial) ? trial.seconds : null,
  }));
  const profile = formulations.some(({ instances }) => instances > 1)
    ? profileOf("time", entries)
    : undefined;
  return profile ? [profileFigure(profile)] : [];
}

function meanBars({ formulations }: Comparison): BarFigure[] {
  const label = labeller(formulations);
  const charts = [
    ["LP gap", "lpGap"],
    ["Seconds to solve", "seconds"],
  ] as const;
  return charts.flatMap(([title, key]): BarFigure[] => {
    const bars = formulations.flatMap((each) =>
      each[key] === null ? [] : [{ label: label(each), value: each[key] }],
    );
    return bars.length > 0
      ? [{ kind: "bars", title, y: { label: title, percent: key === "lpGap" }, bars }]
      : [];
  });
}

/** The mean gap from each bound to the best checked value, over the instances on which every bound has one. */
function gapsOfBounds(bounds: readonly BoundTrial[]): BarFigure[] {
  const label = labeller(bounds);
  const nameOf = (each: BoundTrial): string => `${label(each)}: ${boundTitles[each.method]}`;
  const measured = bounds.filter(({ gap }) => gap !== null);
  const count = new Set(measured.map(nameOf)).size;
  const shared = groupBy(measured, ({ instance }) => instance).filter((own) => own.length === count);
  const bars = groupBy(shared.flat(), nameOf).map((own) => ({
    label: nameOf(own[0]),
    value: mean(own.map(({ gap }) => gap)) ?? 0,
  }));
  const y = { label: "Gap to the best solution", percent: true };
  return bars.length > 1 ? [{ kind: "bars", title: "Gap of each bound", y, bars }] : [];
}
