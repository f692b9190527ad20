// How long the command takes on a two-variable model, as a multiple of the time that Node takes to do nothing.
//
//   npm run build && npx jiti scripts/start-up.ts [rounds]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { markdownTable } from "./markdown.js";

const rounds = Number(process.argv[2] ?? 30);
const folder = mkdtempSync(join(tmpdir(), "matheur-start-up-"));
const linear = "Maximize\n 3 x + 2 y\nSubject To\n x + y <= 4\n x + 3 y <= 6\nBounds\n x <= 3.5\n";
writeFileSync(join(folder, "linear.lp"), `${linear}End\n`);
writeFileSync(join(folder, "integer.lp"), `${linear}Generals\n x y\nEnd\n`);

const commands = {
  "`node -e 0`": ["-e", "0"],
  "`matheur --help`": ["dist/cli/main.js", "--help"],
  "A linear program": ["dist/cli/main.js", "solve", "model", join(folder, "linear.lp")],
  "An integer program": ["dist/cli/main.js", "solve", "model", join(folder, "integer.lp")],
};

function milliseconds(words: string[]): number {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return performance.now() - start;
}

// The commands take turns, so that a slow spell of the machine touches them all alike.
const times = Array.from({ length: rounds }, () => Object.values(commands).map(milliseconds));
rmSync(folder, { recursive: true });
const medians = Object.keys(commands).map(
  (_, k) => times.map((round) => round[k]).sort((a, b) => a - b)[rounds >> 1],
);
const printRow = markdownTable("Command", "Median, ms", "Multiple");
for (const [k, name] of Object.keys(commands).entries()) {
  printRow(name, medians[k].toFixed(0), (medians[k] / medians[0]).toFixed(2));
}
