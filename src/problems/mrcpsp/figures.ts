import type { Figure, GanttFigure, LineFigure } from "../../framework/figure.js";
import { finishTimes, usageOverTime } from "./check.js";
import { activityName, type Project, type Schedule } from "./instance.js";

/** A Gantt chart, and the use of the renewable resources over time. */
export function scheduleFigures(project: Project, schedule: Schedule): Figure[] {
  const { modes, starts } = schedule;
  const finishes = finishTimes(project, schedule);
  const gantt: GanttFigure = {
    kind: "gantt",
    title: "Schedule",
    caption: "Activities that take time, in the order of their starts. Modes count from 0, as in the result.",
    activities: starts
      .map((start, k) => ({
        label: activityName(project, k),
        start,
        end: finishes[k],
        group: `mode ${modes[k]}`,
      }))
      .filter(({ start, end }) => end > start)
      .sort((a, b) => a.start - b.start || a.end - b.end),
  };
  const usage: LineFigure = {
    kind: "lines",
    title: "Renewable resources",
    x: { label: "Time" },
    y: { label: "Share of capacity in use", percent: true, range: [0, 1] },
    series: project.capacities.map((capacity, resource) => ({
      name: `R ${resource + 1} (${capacity} units)`,
      style: "steps",
      points: usageOverTime(project, schedule, resource).map(([time, units]) => [
        time,
        units / capacity || 0,
      ]),
    })),
  };
  return usage.series.length > 0 ? [gantt, usage] : [gantt];
}
