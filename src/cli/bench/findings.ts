import type { LineFigure } from "../../problems/figure.js";
import { countOf } from "../../report/format.js";
import { distribution, shareWithin } from "../../report/statistics.js";
import { type Columns, type Table, tabulate } from "../../report/table.js";
import type { Findings } from "../table-output.js";
import type { Plan } from "./plan.js";
import type { Profile } from "./profiles.js";
import type { InstanceSummary, MethodSummary, Summary } from "./summary.js";

const instanceColumns: Columns<InstanceSummary> = {
  instance: ["instance", "text"],
  method: ["method", "text"],
  runs: ["runs", "count"],
  status: ["status", "text"],
  value: ["value", "value"],
  record: ["record", "value"],
  gapToRecord: ["to record", "percent"],
  meanGapToRecord: ["mean", "percent"],
  bound: ["bound", "value"],
  publishedBound: ["published", "value"],
  boundToRecord: ["bound to record", "percent"],
  certifiedGap: ["gap", "percent"],
  firstSeconds: ["first s", "seconds"],
  bestSeconds: ["best s", "seconds"],
  seconds: ["time s", "seconds"],
  megabytes: ["MB", "count"],
};

const methodColumns: Columns<MethodSummary> = {
  method: ["method", "text"],
  runs: ["runs", "count"],
  failed: ["failed", "count"],
  feasible: ["feasible", "count"],
  proved: ["proved", "count"],
  reachedRecord: ["reached", "count"],
  beatRecord: ["beat", "count"],
  meanGapToRecord: ["to record", "percent"],
  bestOfSeedsGap: ["best seed", "percent"],
  worstGapToRecord: ["worst", "percent"],
  meanBoundToRecord: ["bound to record", "percent"],
  meanCertifiedGap: ["gap", "percent"],
  worstCertifiedGap: ["worst gap", "percent"],
  seconds: ["SGM s", "seconds"],
  longestSeconds: ["longest s", "seconds"],
  megabytes: ["MB", "count"],
};

const percentLimits = [0, 0.0001, 0.001, 0.01, 0.1];

const profileStyles = {
  time: { title: "Time to a proof", against: "Ratio to the fastest method", limits: [1, 2, 4, 10, 100] },
  value: {
    title: "Quality of solutions",
    against: "Distance from the best value found",
    limits: percentLimits,
  },
  bound: {
    title: "Strength of bounds",
    against: "Distance from the best bound found",
    limits: percentLimits,
  },
};

/** A summary as tables and figures. */
export function findingsOf(summary: Summary, plan: Plan): Findings {
  const { title, problem, finished, planned, instances, methods, profiles, shift } = summary;
  const oneSeed = instances.every(({ runs }) => runs === 1);
  const bounding = plan.jobs.some(({ contender }) => contender.goal === "bounds");
  const unneeded = [
    ...(oneSeed ? ["bestOfSeedsGap"] : []),
    ...(bounding ? [] : ["publishedBound", "boundToRecord", "meanBoundToRecord"]),
    ...(methods.some(({ failed }) => failed > 0) ? [] : ["failed"]),
  ];
  const unneededByInstance = [
    ...unneeded,
    ...(oneSeed ? ["runs", "meanGapToRecord"] : []),
    ...(methods.length > 1 ? [] : ["method"]),
  ];
  const done = finished === planned ? countOf(planned, "run") : `${finished} of ${countOf(planned, "run")}`;
  const conditions = `${problem}, ${done}${conditionsOf(summary)}`;
  return {
    value: summary,
    title,
    subtitle: conditions,
    figures: [...profiles.map(profileFigure), ...gapFigures(summary)],
    tables: [
      { ...tabulate(`${title} (${conditions})`, instances, instanceColumns), hidden: unneededByInstance },
      {
        ...tabulate(`Methods (SGM: geometric mean time, shifted by ${shift} s)`, methods, methodColumns),
        hidden: unneeded,
      },
      ...profiles.map(profileTable),
    ],
  };
}

/** The limits and threads that the runs really had, where those are few enough to list. */
function conditionsOf({ runs }: Summary): string {
  const listed = (label: string, key: "timeLimit" | "threads", unit: string): string => {
    const values = [...new Set(runs.flatMap((row) => row[key] ?? []))].sort((a, b) => a - b);
    return values.length > 0 && values.length <= 3 ? `, ${label} ${values.join("/")}${unit}` : "";
  };
  return listed("time limit", "timeLimit", " s") + listed("threads", "threads", "");
}

function profileTable({ measure, methods }: Profile): Table {
  const { title, against, limits } = profileStyles[measure];
  const headings = limits.map((limit) => (measure === "time" ? `${limit}x` : `${100 * limit}%`));
  return {
    title: `${title}: share of runs within a ${against.toLowerCase()}`,
    columns: [
      { key: "method", heading: "method", kind: "text" },
      ...[...headings, "any"].map((heading) => ({ key: heading, heading, kind: "share" as const })),
    ],
    rows: methods.map(({ method, distances }) => [
      method,
      ...[...limits, Number.MAX_VALUE].map((limit) => shareWithin(distances, limit)),
    ]),
  };
}

function profileFigure({ measure, methods }: Profile): LineFigure {
  const { title, against, limits } = profileStyles[measure];
  return {
    kind: "lines",
    title,
    caption: "A performance profile: higher and further left is better.",
    x: { label: against, logarithmic: measure === "time", percent: measure !== "time" },
    y: { label: "Share of runs", percent: true, range: [0, 1] },
    series: methods.map(({ method, distances }) => ({
      name: method,
      style: "steps",
      points: distribution(distances, limits[0]),
    })),
  };
}

/** A lone method has no rival to be profiled against, so it is set against the records. */
function gapFigures({ instances, methods }: Summary): Findings["figures"] {
  if (methods.length !== 1) return [];
  const figures = [
    ["Gap to the record", "gapToRecord"],
    ["Certified gap", "certifiedGap"],
  ] as const;
  return figures.flatMap(([title, key]) => {
    const bars = instances.flatMap(({ instance, [key]: value }) =>
      typeof value === "number" ? [{ label: instance, value }] : [],
    );
    return bars.some(({ value }) => value !== 0)
      ? [{ kind: "bars" as const, title, y: { label: title, percent: true }, bars }]
      : [];
  });
}
