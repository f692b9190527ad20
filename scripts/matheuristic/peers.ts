// The primal gaps of the matheuristic and of the native solvers, as the mean and the worst of the seeds.
import { readFileSync } from "node:fs";
import { mean } from "../../src/collections/arrays.js";
import { primalGap } from "../../src/experiments/campaign/primal-integral.js";
import { markdownTable, percent } from "../markdown.js";
import { type Configuration, nameOf, type Settings } from "./runs.js";

/** SCIP's log has seven digits, so gaps this close are equal. */
const tie = 1e-6;

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function bestValues(files: string[], reference: string): number[] {
  const [header, ...rows] = readFileSync(reference, "utf8")
    .split(/\r?\n/)
    .map((row) => row.split(","));
  const known = new Map(rows.map((row) => [nameOf(row[0]), Number(row[header.indexOf("value")])]));
  return files.map((file) => {
    const best = known.get(nameOf(file));
    if (best === undefined) throw new Error(`${reference} has no value for ${file}.`);
    return best;
  });
}

export async function compareWithPeers(
  files: string[],
  solvers: Configuration[],
  reference: string,
  { log, seconds, seeds }: Settings,
): Promise<void> {
  const best = bestValues(files, reference);
  // The machine's speed drifts, so the runs that are compared follow each other. Two files fill both cores.
  for (const seed of seeds) {
    for (let first = 0; first < files.length; first += 2) {
      const pair = files.slice(first, first + 2);
      await log.run(pair.flatMap((file) => solvers.map((solver) => ({ ...solver, file, seconds, seed }))));
    }
  }

  // Both are indexed by solver, file and seed.
  const values = solvers.map((solver) =>
    files.map((file) => seeds.map((seed) => log.objectiveOf({ ...solver, file, seconds, seed }))),
  );
  const gaps = values.map((own) =>
    own.map((runs, f) => runs.map((value) => (value === undefined ? 1 : primalGap(value, best[f])))),
  );
  const titles = solvers.map(({ title }) => title);

  const printSummary = markdownTable(`After ${seconds} s`, ...titles);
  const meansBySeed = gaps.map((own) => seeds.map((_, s) => mean(own.map((runs) => runs[s]))));
  printSummary("Mean primal gap", ...meansBySeed.map((own) => percent(mean(own))));
  printSummary("The same for the worst seed", ...meansBySeed.map((own) => percent(Math.max(...own))));
  printSummary("Median primal gap", ...gaps.map((own) => percent(median(own.flat()))));
  printSummary(
    `Runs without a solution, of ${files.length * seeds.length}`,
    ...values.map((own) => own.flat().filter((value) => value === undefined).length),
  );
  for (const [k, { title, method }] of solvers.entries()) {
    if (method === "auto") continue;
    printSummary(
      `Files with a mean as good as ${title}'s, of ${files.length}`,
      ...gaps.map((own) => own.filter((runs, f) => mean(runs) <= mean(gaps[k][f]) + tie).length),
    );
  }

  console.log();
  const printFile = markdownTable("File", ...titles.flatMap((title) => [title, "Worst"]));
  for (const [f, file] of files.entries()) {
    const cells = gaps.map((own, k) => [
      values[k][f].every((value) => value === undefined) ? "none" : percent(mean(own[f]), 2),
      values[k][f].includes(undefined) ? "none" : percent(Math.max(...own[f]), 2),
    ]);
    printFile(nameOf(file), ...cells.flat());
  }
}
