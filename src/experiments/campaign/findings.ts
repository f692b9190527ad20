import { grouped } from "../../io/limits.js";
import { counted } from "../../io/wording.js";
import type { Findings } from "../../report/findings.js";
import { profileFigure, profileTable } from "../../report/profiles.js";
import { type Columns, tabulate } from "../../report/table.js";
import { primalFigures } from "./primal-figure.js";
import type { CampaignSummary, InstanceSummary, MethodSummary } from "./summary-types.js";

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
  primalIntegral: ["primal integral", "integral"],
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
  meanPrimalGap: ["primal gap", "percent"],
  meanPrimalIntegral: ["primal integral", "integral"],
  seconds: ["SGM s", "seconds"],
  longestSeconds: ["longest s", "seconds"],
  megabytes: ["MB", "count"],
};

/** A summary as tables and figures. */
export function campaignFindings(summary: CampaignSummary): Findings {
  const { title, problem, finished, planned, instances, methods, profiles, shift } = summary;
  const oneSeed = instances.every(({ runs }) => runs === 1);
  const bounding = methods.some(({ boundOnly }) => boundOnly);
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
  const done =
    finished === planned ? counted(planned, "run") : `${grouped(finished)} of ${counted(planned, "run")}`;
  const conditions = `${problem}, ${done}${conditionsOf(summary)}`;
  return {
    value: summary,
    title,
    subtitle: conditions,
    figures: [...profiles.map(profileFigure), ...gapFigures(summary), ...primalFigures(summary)],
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
function conditionsOf({ runs }: CampaignSummary): string {
  const listed = (label: string, key: "timeLimit" | "threads", unit: string): string => {
    const values = [...new Set(runs.flatMap((row) => row[key] ?? []))].sort((a, b) => a - b);
    return values.length > 0 && values.length <= 3 ? `, ${label} ${values.join("/")}${unit}` : "";
  };
  return listed("time limit", "timeLimit", " s") + listed("threads", "threads", "");
}

/** A lone method has no rival to be profiled against, so it is set against the records. */
function gapFigures({ instances, methods }: CampaignSummary): Findings["figures"] {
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
