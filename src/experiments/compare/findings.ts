import type { Findings } from "../../report/findings.js";
import { countOf } from "../../report/format.js";
import { profileFigure, profileOf } from "../../report/profiles.js";
import { groupBy, mean, shiftedGeometricMean } from "../../report/statistics.js";
import { type Columns, tabulate } from "../../report/table.js";
import type { Disagreement } from "./judge.js";
import type { Trial } from "./trial.js";

/** All that `compare` found. */
export interface Comparison {
  readonly problem: string;
  /** The limits in force, in words. */
  readonly conditions: string;
  readonly trials: readonly Trial[];
  readonly disagreements: readonly Disagreement[];
}

const trialColumns: Columns<Trial> = {
  instance: ["instance", "text"],
  formulation: ["formulation", "text"],
  kind: ["kind", "text"],
  rows: ["rows", "count"],
  columns: ["columns", "count"],
  integers: ["integers", "count"],
  nonzeros: ["non-zeros", "count"],
  buildSeconds: ["build s", "seconds"],
  lpBound: ["LP bound", "value"],
  lpGap: ["LP gap", "percent"],
  lpSeconds: ["LP s", "seconds"],
  bound: ["bound", "value"],
  value: ["value", "value"],
  gap: ["gap", "percent"],
  nodes: ["nodes", "count"],
  seconds: ["time s", "seconds"],
  status: ["status", "text"],
  check: ["check", "text"],
};

const totalColumns: Columns<Total> = {
  formulation: ["formulation", "text"],
  instances: ["instances", "count"],
  feasible: ["feasible", "count"],
  proved: ["proved", "count"],
  wrong: ["wrong", "count"],
  rows: ["rows", "count"],
  columns: ["columns", "count"],
  nonzeros: ["non-zeros", "count"],
  lpGap: ["LP gap", "percent"],
  gap: ["gap", "percent"],
  nodes: ["SGM nodes", "count"],
  seconds: ["SGM s", "seconds"],
};

type Total = { formulation: string } & Record<"instances" | "feasible" | "proved" | "wrong", number> &
  Pick<Trial, "rows" | "columns" | "nonzeros" | "lpGap" | "gap" | "nodes" | "seconds">;

const shifts = { seconds: 1, nodes: 100 };

export function findingsOf({ problem, conditions, trials, disagreements }: Comparison): Findings {
  const totals = groupBy(trials, ({ formulation }) => formulation).map(totalOf);
  const instances = groupBy(trials, ({ instance }) => instance).length;
  const hidden = [
    "integers",
    ...(instances > 1 ? [] : ["instance"]),
    ...(trials.every(({ kind }) => kind === "exact") ? ["kind"] : []),
    ...(trials.every(({ status, nodes }) => status === "unknown" && nodes === null) ? ["status"] : []),
  ];
  const subject = instances === 1 ? trials[0].instance : countOf(instances, "instance");
  const title = `Formulations of ${problem} on ${subject}`;
  const shown = trials.map((trial) => (trial.check === "wrong" ? { ...trial, check: "WRONG" } : trial));
  const means = `Means (SGM: geometric, shifted by ${shifts.nodes} nodes and ${shifts.seconds} s)`;
  const wrong = [...new Set(disagreements.map(({ formulation }) => formulation))];
  const faults = tabulate("THE FORMULATIONS DISAGREE", disagreements, {
    instance: ["instance", "text"],
    formulation: ["at fault", "text"],
    message: ["evidence", "text"],
  });
  return {
    value: {
      formatVersion: 1,
      problem,
      agree: disagreements.length === 0,
      trials,
      formulations: totals,
      disagreements,
    },
    title,
    subtitle: conditions,
    headline: wrong.length > 0 ? { "wrong formulations": wrong.join(", ") } : {},
    figures: figuresOf(trials, totals),
    tables: [
      { ...tabulate(`${title} (${conditions})`, shown, trialColumns), hidden },
      ...(instances > 1
        ? [{ ...tabulate(means, totals, totalColumns), hidden: disagreements.length > 0 ? [] : ["wrong"] }]
        : []),
      ...(disagreements.length > 0 ? [faults] : []),
    ],
  };
}

function isProved({ status, kind, check }: Trial): boolean {
  return (status === "optimal" || status === "infeasible") && kind === "exact" && check !== "wrong";
}

function totalOf(trials: readonly Trial[]): Total {
  const average = (key: "rows" | "columns" | "nonzeros" | "lpGap" | "gap"): number | null =>
    mean(trials.map((trial) => trial[key]));
  const geometric = (key: keyof typeof shifts): number | null =>
    shiftedGeometricMean(
      trials.flatMap((trial) => trial[key] ?? []),
      shifts[key],
    );
  return {
    formulation: trials[0].formulation,
    instances: trials.length,
    feasible: trials.filter(({ value }) => value !== null).length,
    proved: trials.filter(isProved).length,
    wrong: trials.filter(({ check }) => check === "wrong").length,
    rows: average("rows"),
    columns: average("columns"),
    nonzeros: average("nonzeros"),
    lpGap: average("lpGap"),
    gap: average("gap"),
    nodes: geometric("nodes"),
    seconds: geometric("seconds"),
  };
}

function figuresOf(trials: readonly Trial[], totals: readonly Total[]): Findings["figures"] {
  const entries = trials.map((trial) => ({
    trial: trial.instance,
    method: trial.formulation,
    score: isProved(trial) ? trial.seconds : null,
  }));
  const profile = totals.some(({ instances }) => instances > 1) ? profileOf("time", entries) : undefined;
  const charts = [
    ["LP gap", "lpGap"],
    ["Seconds to solve", "seconds"],
  ] as const;
  const bars = charts.flatMap(([title, key]) => {
    const values = totals.flatMap(({ formulation, [key]: value }) =>
      value === null ? [] : [{ label: formulation, value }],
    );
    return values.length > 0
      ? [{ kind: "bars" as const, title, y: { label: title, percent: key === "lpGap" }, bars: values }]
      : [];
  });
  return [...(profile ? [profileFigure(profile)] : []), ...bars];
}
