import assert from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { checkFindings, root, run } from "./consumer.js";

/** The installed command generates an instance, solves it on two threads and checks the result. */
export function checkCommand(folder: string): void {
  const matheur = (...words: string[]): string =>
    run(folder, join(folder, "node_modules/.bin/matheur"), ...words);
  matheur("generate", "cpmp", "--out", "instance.txt");
  const limits = ["--gap", "0.05", "--time-limit", "60", "--threads", "2"];
  const result = JSON.parse(
    matheur("solve", "cpmp", "instance.txt", ...limits, "--out", "result.json", "--json", "--quiet"),
  );
  assert.ok(
    result.bound > 0 && result.bound <= result.objective,
    "The command gives a solution and a bound.",
  );
  matheur("check", "cpmp", "instance.txt", "result.json");
}

/** A problem and a method that lie outside the package get its commands and its threads. */
export function checkOwnProblem(folder: string): void {
  const installed = join(folder, "node_modules/matheur");
  for (const path of ["models/warehouses.ts", "instances/warehouses.txt"])
    cpSync(join(installed, path), join(folder, basename(path)));
  const matheur = (line: string): string =>
    run(folder, join(folder, "node_modules/.bin/matheur"), ...line.split(" "));
  const problem = "./warehouses.ts warehouses.txt";
  const solve = (flags: string): { status: string; objective: number; threads: number } =>
    JSON.parse(matheur(`solve ${problem} --threads 2 --json --quiet ${flags}`));
  const [proved, greedy] = [solve("--out proved.json"), solve("--method greedy --iterations 20")];
  assert.deepEqual([proved.status, proved.threads, greedy.threads], ["optimal", 2, 2]);
  assert.ok(greedy.objective >= proved.objective, "The heuristic does not beat the optimum.");
  matheur(`check ${problem} proved.json`);
  assert.equal(JSON.parse(matheur(`compare ${problem} --json --quiet`)).agree, true);
}

/** A program compiles against the installed types, under the strictest settings and without Node's own, and runs. */
export function checkLibrary(folder: string): void {
  const compilerOptions = {
    target: "es2022",
    lib: ["es2022", "dom"],
    module: "nodenext",
    types: [],
    outDir: "built",
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: false,
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["main.ts"] }));
  run(folder, join(root, "node_modules/.bin/tsc"));
  checkFindings(run(folder, process.execPath, "built/main.js"));
}
