import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The checkout. */
export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a command, which must succeed, and returns what it printed. */
export function run(folder: string, command: string, ...words: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, words, { cwd: folder, encoding: "utf8" });
  if (status === 0) return stdout;
  throw error ?? new Error(`${[command, ...words].join(" ")} failed:\n${stdout}${stderr}`);
}

/** Makes a new project out of test/consumer, with matheur installed from a tarball or a git URL. */
export function createConsumer(folder: string, origin: string): void {
  mkdirSync(folder);
  cpSync(join(root, "test/consumer"), folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error", origin);
}

/** Holds the output of test/consumer/jobs.ts to the values that follow from its tiny instances. */
export function checkFindings(printed: string): void {
  assert.deepEqual(JSON.parse(printed), {
    cpmp: { status: "optimal", objective: 10, medians: [1, 4] },
    mip: 10,
    violations: [],
    model: 22,
    refusal: "InputError",
  });
}
