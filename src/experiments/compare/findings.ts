import { groupBy } from "../../collections/group-by.js";
import { counted } from "../../io/wording.js";
import type { Findings } from "../../report/findings.js";
import { type Columns, type Table, tabulate } from "../../report/table.js";
import { defaultSolver } from "../solvers.js";
import { boundTables } from "./bound-tables.js";
import { type Comparison, type FormulationSummary, shifts } from "./comparison.js";
import { comparisonFigures } from "./figures.js";
import { labeller, type Trial } from "./trial.js";

const trialColumns: Columns<Trial> = {
  instance: ["instance", "text"],
  formulation: ["formulation", "text"],
  solver: ["solver", "text"],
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

const summaryColumns: Columns<FormulationSummary> = {
  formulation: ["formulation", "text"],
  solver: ["solver", "text"],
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

/** A comparison as tables and figures. Bounds that were asked for come first, which makes them the table of a CSV file. */
export function comparisonFindings(comparison: Comparison): Findings {
  const { problem, trials, formulations, disagreements } = comparison;
  const instances = groupBy(trials, ({ instance }) => instance).length;
  const subject = `${problem} on ${instances === 1 ? trials[0].instance : counted(instances, "instance")}`;
  const conditions = conditionsOf(comparison);
  const hidden = [
    "integers",
    ...(instances > 1 ? [] : ["instance"]),
    ...(trials.every(({ kind }) => kind === "exact") ? ["kind"] : []),
    ...(trials.every(({ status, nodes }) => status === "unknown" && nodes === null) ? ["status"] : []),
  ];
  const shown = trials.map((trial) => (trial.check === "wrong" ? { ...trial, check: "WRONG" } : trial));
  const means = `Means (SGM: geometric, shifted by ${shifts.nodes} nodes and ${shifts.seconds} s)`;
  const faults = tabulate("THE FORMULATIONS DISAGREE", disagreements, {
    instance: ["instance", "text"],
    formulation: ["at fault", "text"],
    solver: ["solver", "text"],
    message: ["evidence", "text"],
  });
  const tables = [
    ...boundTables(`Bounds of ${subject} (${conditions})`, comparison),
    { ...tabulate(`Formulations of ${subject} (${conditions})`, shown, trialColumns), hidden },
    ...(instances > 1
      ? [
          {
            ...tabulate(means, formulations, summaryColumns),
            hidden: disagreements.length > 0 ? [] : ["wrong"],
          },
        ]
      : []),
    ...(disagreements.length > 0 ? [faults] : []),
  ];
  const wrong = [...new Set(disagreements.map(labeller(trials)))];
  return {
    value: comparison,
    title: `Formulations of ${subject}`,
    subtitle: conditions,
    headline: wrong.length > 0 ? { "wrong formulations": wrong.join(", ") } : {},
    figures: comparisonFigures(comparison),
    tables: trials.every(({ solver }) => solver === defaultSolver) ? tables.map(withoutSolver) : tables,
  };
}

function withoutSolver(table: Table): Table {
  const kept = (_: unknown, k: number): boolean => table.columns[k].key !== "solver";
  return { ...table, columns: table.columns.filter(kept), rows: table.rows.map((row) => row.filter(kept)) };
}

function conditionsOf({ limits: { timeLimits, nodeLimit, gap, seed } }: Comparison): string {
  const [first, ...others] = new Set(timeLimits.map((limit) => Number(limit.toPrecision(3))));
  return [
    first !== undefined && `time limit ${first}${others.length > 0 ? ` to ${others.at(-1)}` : ""} s`,
    nodeLimit !== undefined && `node limit ${nodeLimit}`,
    gap !== undefined && `gap ${gap}`,
    `seed ${seed}`,
  ]
    .filter(Boolean)
    .join(", ");
}
