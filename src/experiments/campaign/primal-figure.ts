import { groupBy } from "../../collections/group-by.js";
import type { LineFigure, Series } from "../../framework/figure.js";
import { timeMargin } from "../../report/progress.js";
import { greatest, least, mean } from "../../report/statistics.js";
import type { RunRecord } from "./log.js";
import { primalGap } from "./primal-integral.js";
import type { CampaignSummary } from "./summary-types.js";

/** The axis is logarithmic, so smaller gaps are drawn at this one. */
const smallestGap = 1e-5;
/** Each curve is read at so many even steps of time, which keeps the figure small for any number of runs. */
const timeSteps = 400;

/** Each method's mean primal gap over time (Berthold 2013). Bounds, and runs that logged no incumbents, have none. */
export function primalFigures({ runs, instances, methods }: CampaignSummary): LineFigure[] {
  const records = new Map(instances.map(({ instance, record }) => [instance, record]));
  const references = new Map(
    groupBy(runs, ({ instance }) => instance).map((own) => {
      const best = own.some(({ sense }) => sense === "maximize") ? greatest : least;
      const [{ instance }] = own;
      return [instance, best([records.get(instance), ...own.map(({ objective }) => objective)])];
    }),
  );
  const gapAt = (time: number, { instance, status, seconds, incumbents }: RunRecord): number => {
    if (status === "infeasible" || status === "unbounded") return time < seconds ? 1 : 0;
    const incumbent = incumbents?.findLast(([found]) => found <= time);
    return incumbent ? primalGap(incumbent[1], references.get(instance) ?? incumbent[1]) : 1;
  };
  const solving = new Set(methods.filter(({ boundOnly }) => !boundOnly).map(({ method }) => method));
  const timed = runs.filter(({ method, incumbents }) => solving.has(method) && incumbents);
  if (!timed.some(({ incumbents }) => incumbents?.length)) return [];
  const end = timeMargin * (greatest(timed.map(({ seconds }) => seconds)) ?? 0);
  const times = Array.from({ length: timeSteps + 1 }, (_, k) => (end * k) / timeSteps);
  const series = groupBy(timed, ({ method }) => method).map((own): Series => {
    const gaps = times.map((time) => Math.max(smallestGap, mean(own.map((run) => gapAt(time, run))) ?? 1));
    const points = gaps.flatMap((gap, k) => (gap === gaps[k - 1] ? [] : [[times[k], gap] as const]));
    return { name: own[0].method, style: "steps", points };
  });
  const lowest = least(series.map(({ points }) => points[points.length - 1][1])) ?? 1;
  return [
    {
      kind: "lines",
      title: "Primal gap over time",
      caption:
        "The mean over the runs, in which one without a solution counts as 100%. Gaps under 0.001% are drawn at that.",
      x: { label: "Seconds", range: [0, end] },
      y: { label: "Mean primal gap", logarithmic: true, percent: true, range: [lowest / 2, 1] },
      series,
    },
  ];
}
