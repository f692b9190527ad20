// Sets a portfolio problem's methods side by side, in sample and out of sample, and prints a Markdown table. Build
// first. Each file takes a run of each method on one thread. docs/benchmarks/portfolios.md has the commands in use.
//
//   npx jiti scripts/out-of-sample.ts <problem> <files> [--methods auto,genetic:encoding=r3] [--time-limit 10] [--gap 0.01]
//     [--options '{"window":104}'] [--scale 1e6] [--measures variance,sharpeRatio]
//
// --scale multiplies the objective, and --measures names further fields of a solution's outOfSample.
import { parse } from "node:path";
import { parseArgs } from "node:util";
import { readInstance, solveInstance } from "../dist/index.js";
import type { Performance } from "../src/problems/portfolio/shared/portfolio.js";
import { markdownTable, percent } from "./markdown.js";

const { positionals, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    methods: { type: "string", default: "auto" },
    options: { type: "string", default: "{}" },
    "time-limit": { type: "string", default: "10" },
    gap: { type: "string", default: "0" },
    scale: { type: "string", default: "1" },
    measures: { type: "string" },
  },
});
const [problem, ...files] = positionals;
if (files.length === 0) throw new Error("Give a problem and its price files.");
const measures = (flags.measures?.split(",") ?? []) as (keyof Performance)[];

const printRow = markdownTable(
  "File",
  "Method",
  "Objective",
  "Gap",
  "Seconds",
  "In sample",
  "Out of sample",
  ...measures,
);
for (const file of files) {
  // The portfolio problems share their solution.
  const instance = await readInstance(problem as "tracking", file, JSON.parse(flags.options));
  for (const choice of flags.methods.split(",")) {
    const [method, ...parameters] = choice.split(":");
    const { solution, objective, gap, seconds } = await solveInstance(instance, {
      method,
      parameters: Object.fromEntries(parameters.map((pair) => pair.split("="))),
      timeLimit: Number(flags["time-limit"]),
      gap: Number(flags.gap),
      threads: 1,
    });
    printRow(
      parse(file).name,
      `\`${choice}\``,
      objective === null ? "–" : (Number(flags.scale) * objective).toPrecision(4),
      percent(gap),
      seconds.toFixed(1),
      ...[solution?.inSample, solution?.outOfSample].map((part) => percent(part?.trackingError, 2)),
      ...measures.map((name) => solution?.outOfSample?.[name]?.toPrecision(3) ?? "–"),
    );
  }
}
