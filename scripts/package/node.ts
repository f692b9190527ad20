import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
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
