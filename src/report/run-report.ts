import type { LineFigure, Series } from "../framework/figure.js";
import { type Instance, problemOf } from "../problems/instance.js";
import type { InstanceResult } from "../problems/solve.js";
import type { Result } from "../runtime/result.js";
import { formatPercent, formatValue } from "./figures/theme.js";
import { formatFact, type Report, type ReportTable } from "./html.js";
import { progressFigure } from "./progress.js";

/** The report of one run: the problem's own figures, the progress of the search, and what repeats it. */
export async function runReport(instance: Instance, result: InstanceResult): Promise<Report> {
  const problem = await problemOf(instance);
  const { solution, objective, bound, gap, method, seed, threads, stoppedBy } = result;
  const { parameters, ...limits } = result.options;
  const solved = solution !== null;
  const figures = (solved && problem.figures?.(instance.data, { ...result, solution })) || [];
  const tables = [
    factTable("Instance", { ...instance.facts, "SHA-256": instance.file?.sha256 }),
    factTable("Run", { method, stoppedBy, ...limits, seed: String(seed), threads }),
    factTable("Solution", (solved && problem.summarize?.(instance.data, solution)) || {}),
    factTable("Parameters", parameters),
    factTable("Details", result.details ?? {}),
  ];
  const problemTitle = problem.title[0].toUpperCase() + problem.title.slice(1);
  const fileName = instance.file?.name.split(/[\\/]/).at(-1);
  return {
    title: fileName ?? problemTitle,
    subtitle: `${problemTitle}, method ${method}. ${result.message ?? ""}`.trim(),
    headline: {
      ...(solved || bound === null || result.status !== "unknown" ? { status: result.status } : {}),
      ...(objective === null ? {} : { objective }),
      ...(bound === null ? {} : { bound }),
      ...(gap === null ? {} : { gap: formatPercent(Number(gap.toPrecision(3))) }),
      time: `${formatValue(Number(result.seconds.toPrecision(3)))} s`,
    },
    figures: [...figures, ...progressFigures(result)],
    tables: tables.filter(({ rows }) => rows.length > 0),
  };
}

/** Lists the plain values, with "timeLimit" written as "time limit". */
function factTable(title: string, facts: Readonly<Record<string, unknown>>): ReportTable {
  const rows = Object.entries(facts).flatMap(([name, value]) => {
    if (typeof value !== "string" && typeof value !== "number" && typeof value !== "boolean") return [];
    return [
      [
        name.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`),
        formatFact(value),
      ],
    ];
  });
  return { title, rows };
}

function progressFigures(result: Result<unknown>): LineFigure[] {
  const curve = (name: string, key: "objective" | "bound"): Series => ({
    name,
    style: "steps",
    points: [...result.trace, result].flatMap((entry) =>
      entry[key] === null ? [] : [[entry.seconds, entry[key]]],
    ),
  });
  const series = [curve("Best solution", "objective"), curve("Bound", "bound")].filter(
    ({ points }) => points.length > 0,
  );
  return series.length === 0 ? [] : [progressFigure("Progress", series, result.seconds)];
}
