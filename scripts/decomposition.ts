// Measures the decomposition methods through the command line, and prints a Markdown table.
//
//   npm run build && npx jiti scripts/decomposition.ts <data folder> <cpmp | gap | gcg | highs | scip> [seconds] [pattern]
//
// cpmp and gap bound an exported formulation, beside the method that was written for that problem. gcg solves GCG's test
// models, with their files and by detection, and highs and scip give them to those native solvers. Times are wall seconds
// of the whole process, on one thread.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Result } from "../dist/index.js";
import { markdownTable } from "./markdown.js";

const [dataFolder = "", part, limit = "60", pattern = ""] = process.argv.slice(2);
const data = resolve(dataFolder);
const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "matheur-decomposition-"));

function timed(program: string, words: string[]): { output: string; seconds: number } {
  const began = performance.now();
  // HiGHS leaves a log in its working folder.
  const { stdout, stderr, error } = spawnSync(program, words, {
    cwd: scratch,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error || (stdout === "" && stderr !== "")) throw error ?? new Error(stderr);
  return { output: stdout, seconds: (performance.now() - began) / 1000 };
}

function matheur(...words: string[]): Result<unknown> {
  const settings = ["--time-limit", limit, "--threads", "1", "--json", "--quiet"];
  const { output, seconds } = timed(process.execPath, [main, ...words, ...settings]);
  return { ...JSON.parse(output), seconds };
}

function filesIn(folder: string): string[] {
  return readdirSync(join(data, folder)).filter((name) => new RegExp(pattern).test(name));
}

function compareBounds(
  problem: string,
  folder: string,
  own: string,
  exporting: string[],
  dualize: string,
): void {
  const printRow = markdownTable("File", `\`${own}\``, "s", "Lagrangean", "s", "Dantzig-Wolfe", "s");
  for (const name of filesIn(folder)) {
    const [file, model] = [join(data, folder, name), join(scratch, "model.mps")];
    timed(process.execPath, [main, "export", problem, file, ...exporting, "--out", model, "--quiet"]);
    const results = [
      matheur("bound", problem, file, "--method", own),
      ...["lagrangean", "dantzig-wolfe"].map((method) =>
        matheur("bound", "model", model, "--method", method, "--param", `dualize=${dualize}`),
      ),
    ];
    printRow(
      name,
      ...results.flatMap(({ bound, seconds }) => [bound?.toFixed(2) ?? "none", seconds.toFixed(1)]),
    );
  }
}

const peers = {
  HiGHS: (file: string) => {
    const { output, seconds } = timed("highs", ["--time_limit", limit, "--parallel", "off", file]);
    return timeToProof(/Status\s+Optimal/.test(output), seconds);
  },
  SCIP: (file: string) => {
    const commands = [`set limits time ${limit}`, `read ${file}`, "optimize", "quit"];
    const { output, seconds } = timed(
      "scip",
      commands.flatMap((command) => ["-c", command]),
    );
    return timeToProof(output.includes("[optimal solution found]"), seconds);
  },
};

function timeToProof(isProved: boolean, seconds: number): string {
  return isProved ? seconds.toFixed(1) : `over ${limit}`;
}

function gcgModels(): string[] {
  return filesIn("gcg").filter((name) => /\.(lp|mps)$/.test(name));
}

function timePeer(peer: keyof typeof peers): void {
  const printRow = markdownTable("Model", peer);
  for (const name of gcgModels()) printRow(name, peers[peer](join(data, "gcg", name)));
}

function solveGcgModels(): void {
  const printRow = markdownTable("Model", "Objective", "With its file", "Detected");
  for (const name of gcgModels()) {
    const file = join(data, "gcg", name);
    const given = [".dec", ".blk"].map((ending) => file.replace(/\.\w+$/, ending)).find(existsSync);
    const solve = (...words: string[]) =>
      matheur("solve", "model", file, "--method", "branch-and-price", ...words);
    const results = [given === undefined ? undefined : solve("--decomposition", given), solve()];
    printRow(
      name,
      [...new Set(results.flatMap((result) => result?.objective ?? []))].join(", "),
      ...results.map((result) => (result ? timeToProof(result.status === "optimal", result.seconds) : "")),
    );
  }
}

const parts: Record<string, () => void> = {
  cpmp: () => compareBounds("cpmp", "sjc", "column-generation", ["--formulation", "weak"], "served,medians"),
  gap: () => compareBounds("gap", "gap/chu1997", "lagrangean", [], "done"),
  gcg: solveGcgModels,
  highs: () => timePeer("HiGHS"),
  scip: () => timePeer("SCIP"),
};

try {
  if (!parts[part])
    throw new Error(`Give the data folder, and then one of ${Object.keys(parts).join(", ")}.`);
  parts[part]();
} finally {
  rmSync(scratch, { recursive: true });
}
