import type { Instance } from "../framework/instance.js";
import type { InstanceResult } from "../framework/instance-result.js";
import type { Facts } from "../framework/problem.js";
import { isRecord } from "../io/json.js";
import { capitalised } from "../io/wording.js";
import { problemOf } from "../problems/instance.js";
import { missing } from "./format.js";
import { formatFact, type Report, type ReportTable } from "./html.js";
import { runFigures } from "./progress.js";
import { readablePercent, readableValue } from "./readable-numbers.js";
import { matrixFigures } from "./run-matrix.js";

/** The report of one run: the problem's own figures, the progress of the search, and what repeats it. */
export async function runReport(instance: Instance, result: InstanceResult): Promise<Report> {
  const problem = await problemOf(instance);
  const { solution, objective, bound, gap, method, seed, threads, stoppedBy } = result;
  const { parameters, ...limits } = result.options;
  const modules = Object.values(result.modules ?? {});
  const solved = solution !== null;
  const figures = (solved && problem.figures?.(instance.data, { ...result, solution })) || [];
  const tables = [
    factTable("Instance", { ...instance.facts, "SHA-256": instance.file?.sha256 }),
    factTable("Run", { method, stoppedBy, ...limits, seed: String(seed), threads }),
    factTable("Solution", (solved && problem.summarize?.(instance.data, solution)) || {}),
    factTable("Parameters", parameters),
    factTable("Details", result.details ?? {}),
    ...breakdownTables(result.details ?? {}),
    {
      title: "Modules",
      columns: ["path", "SHA-256"],
      rows: modules.map(({ path, sha256 }) => [path, sha256]),
    },
  ];
  const problemTitle = capitalised(problem.title);
  const fileName = instance.file?.name.split(/[\\/]/).at(-1);
  return {
    title: fileName ?? problemTitle,
    subtitle: `${problemTitle}, method ${method}. ${result.message ?? ""}`.trim(),
    headline: {
      ...(solved || bound === null || result.status !== "unknown" ? { status: result.status } : {}),
      ...(objective === null ? {} : { objective }),
      ...(bound === null ? {} : { bound }),
      ...(gap === null ? {} : { gap: readablePercent(Number(gap.toPrecision(3))) }),
      time: `${readableValue(Number(result.seconds.toPrecision(3)))} s`,
    },
    figures: [...figures, ...runFigures([["", result]]), ...(await matrixFigures(problem, instance, result))],
    tables: tables.filter(({ rows }) => rows.length > 0),
  };
}

/** Lists the plain values. */
function factTable(title: string, facts: Readonly<Record<string, unknown>>): ReportTable {
  const rows = Object.entries(facts).flatMap(([name, value]) =>
    isFact(value) ? [[inWords(name), formatFact(value)]] : [],
  );
  return { title, rows };
}

/** A table for each detail that is broken down by name, such as the calls and wins of each neighbourhood. */
function breakdownTables(details: Readonly<Record<string, unknown>>): ReportTable[] {
  return Object.entries(details).flatMap(([name, parts]) => {
    if (!isRecord(parts) || ArrayBuffer.isView(parts)) return [];
    const title = capitalised(inWords(name));
    const records = Object.entries(parts).flatMap(([part, facts]) =>
      isRecord(facts) ? { part, facts } : [],
    );
    if (records.length === 0) return factTable(title, parts);
    const keys = [
      ...new Set(records.flatMap(({ facts }) => Object.keys(facts).filter((key) => isFact(facts[key])))),
    ];
    const cell = (value: unknown): string => (isFact(value) ? formatFact(value) : missing);
    const rows = records.map(({ part, facts }) => [part, ...keys.map((key) => cell(facts[key]))]);
    return { title, columns: ["name", ...keys.map(inWords)], rows };
  });
}

function isFact(value: unknown): value is Facts[string] {
  return typeof value === "string" || typeof value === "number" || typeof value === "boolean";
}

/** "timeLimit" as "time limit". */
function inWords(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`);
}
