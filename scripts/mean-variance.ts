// Frangioni and Gentile's mean-variance files with buy-in thresholds, as LP files through `matheur solve model`.
// Each is written with semi-continuous variables, with binaries, and with a limit on the holdings as well.
// `matheur fetch mv` gets the files. Prints a Markdown table.
//
//   npm run build && npx jiti scripts/mean-variance.ts <folder of pard*.mat> [table of best values]
//     [--seconds 60] [--only <pattern of "name style">] [--method auto] [--scip] [--keep <folder for the LP files>]
//
// The table of best values begins with the columns file and value, and is mean-variance.csv by default. With --scip, SCIP
// gets the same files and the same time.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { markdownTable, percent } from "./markdown.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: "string", default: "60" },
    only: { type: "string", default: "" },
    method: { type: "string", default: "auto" },
    scip: { type: "boolean", default: false },
    keep: { type: "string" },
  },
});
const [data, reference = new URL("mean-variance.csv", import.meta.url)] = positionals;
if (!data) throw new Error("Give the folder of the files.");
const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const folder = flags.keep ?? mkdtempSync(join(tmpdir(), "matheur-mv-"));

const styles = ["semi-continuous", "binaries", "cardinality"] as const;
/** It binds on every file, whose thresholds allow about twelve holdings. No best values are published for it. */
const mostHoldings = 8;

function lpText(name: string, style: (typeof styles)[number]): string {
  const numbers = (extension: string): number[] =>
    readFileSync(join(data, `${name}.${extension}`), "utf8")
      .trim()
      .split(/\s+/)
      .map(Number);
  const [[count, ...covariance], [, ...returns], bounds, [target]] = ["mat", "txt", "bds", "rho"].map(
    numbers,
  );
  const each = (line: (i: number) => string): string =>
    Array.from({ length: count }, (_, i) => line(i))
      .filter(Boolean)
      .join("\n");
  const product = (i: number, j: number): string =>
    i === j
      ? ` + ${2 * covariance[i * count + i]} x${i}^2`
      : ` + ${2 * (covariance[i * count + j] + covariance[j * count + i])} x${i} * x${j}`;
  const switching =
    style === "semi-continuous"
      ? [
          "Bounds",
          each((i) => ` ${bounds[2 * i]} <= x${i} <= ${bounds[2 * i + 1]}`),
          "Semi-continuous",
          each((i) => ` x${i}`),
        ]
      : [
          each((i) => ` least${i}: x${i} - ${bounds[2 * i]} z${i} >= 0`),
          each((i) => ` most${i}: x${i} - ${bounds[2 * i + 1]} z${i} <= 0`),
          ...(style === "cardinality" ? [" holdings:", each((i) => ` + z${i}`), ` <= ${mostHoldings}`] : []),
          "Binaries",
          each((i) => ` z${i}`),
        ];
  return [
    "Minimize\n risk: [",
    each((i) => each((j) => (j < i ? "" : product(i, j)))),
    " ] / 2\nSubject To\n budget:",
    each((i) => ` + x${i}`),
    " = 1\n return:",
    each((i) => ` + ${returns[2 * i]} x${i}`),
    ` >= ${target}`,
    ...switching,
    "End\n",
  ].join("\n");
}

function matheur(file: string, best: number): string[] {
  const command = [
    main,
    "solve",
    "model",
    file,
    "--method",
    flags.method,
    "--time-limit",
    flags.seconds,
    "--json",
  ];
  const began = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
  const wall = (performance.now() - began) / 1000;
  if (!stdout) throw new Error(stderr);
  const result = JSON.parse(stdout);
  const first = result.trace.find((entry: { objective: number | null }) => entry.objective !== null);
  // The trace may start after the file is read, so all time that the result does not account for is added.
  const firstSeconds = first?.seconds + wall - result.seconds;
  return [
    first ? `${firstSeconds.toFixed(1)} s` : "–",
    `${wall.toFixed(1)} s`,
    percent((result.objective ?? NaN) / best - 1, 3),
    percent(result.gap, 3),
  ];
}

function scip(file: string, best: number): string[] {
  const commands = `set limits time ${flags.seconds} read ${file} optimize quit`;
  const { stdout } = spawnSync("scip", ["-c", commands], { encoding: "utf8" });
  const [value, bound] = ["Primal", "Dual"].map((side) =>
    Number(new RegExp(`${side} Bound\\s*: (\\S+)`).exec(stdout)?.[1]),
  );
  return [percent(value / best - 1, 3), percent(1 - bound / value, 3)];
}

const figures = [
  "First solution",
  "End",
  "Above best",
  "Gap",
  ...(flags.scip ? ["SCIP above best", "SCIP gap"] : []),
];
const printRow = markdownTable("File", "Style", ...figures);
const table = readFileSync(reference, "utf8")
  .split("\n")
  .map((line) => line.split(","));
for (const matrix of readdirSync(data).filter((file) => file.endsWith(".mat"))) {
  const name = matrix.replace(".mat", "");
  for (const style of styles) {
    if (!new RegExp(flags.only).test(`${name} ${style}`)) continue;
    const best = style === "cardinality" ? NaN : Number(table.find(([file]) => file.endsWith(matrix))?.[1]);
    const file = join(folder, `${name}-${style}.lp`);
    writeFileSync(file, lpText(name, style));
    printRow(name, style, ...matheur(file, best), ...(flags.scip ? scip(file, best) : []));
  }
}
if (!flags.keep) rmSync(folder, { recursive: true });
