// Measures `ucits` in sample and over the next year, without and with --shrinkage, and prints Markdown tables.
// Build first. Each file takes four runs on one thread for each seed, and two more with --peer, which names a solver
// for the method `mip`.
//
//   npx jiti scripts/shrinkage.ts --time-limit 3 --seeds 1,2,3 --peer scip "$MATHEUR_DATA"/orlib-indtrack/indtrack*.txt
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { readInstance, solveInstance } from "../dist/index.js";
import { mean } from "../src/collections/arrays.js";
import { markdownTable, percent } from "./markdown.js";

const { positionals: files, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    "time-limit": { type: "string", default: "20" },
    shrinkage: { type: "string", default: "auto" },
    seeds: { type: "string", default: "1" },
    peer: { type: "string" },
  },
});
if (files.length === 0) throw new Error("Give the price files.");
const seeds = flags.seeds.split(",").map(Number);
const weight = flags.shrinkage === "auto" ? "auto" : Number(flags.shrinkage);

/** Strub and Trautmann (2018) print 1e5 × the sum of the 103 squared errors. */
const printedScale = 1e5 * 103;

/** Each figure has an entry for each seed, which is NaN where the run found no portfolio. */
async function measure(file: string, options: { holdings: number; shrinkage?: number | "auto" }, by = {}) {
  const instance = await readInstance("ucits", file, options);
  const figures: Record<"objective" | "gap" | "error" | "rootMeanSquare", number[]> = {
    objective: [],
    gap: [],
    error: [],
    rootMeanSquare: [],
  };
  for (const seed of seeds) {
    const limits = { timeLimit: Number(flags["time-limit"]), seed, threads: 1 };
    const { solution, objective, gap } = await solveInstance(instance, { ...limits, ...by });
    if (solution && !solution.outOfSample) throw new Error(`${file} has no dates after the window.`);
    figures.objective.push(printedScale * (objective ?? NaN));
    figures.gap.push(gap ?? 1);
    figures.error.push(solution?.outOfSample?.trackingError ?? NaN);
    figures.rootMeanSquare.push(solution?.outOfSample?.rootMeanSquare ?? NaN);
  }
  return { ...figures, weight: instance.facts.shrinkage };
}

const show = (value: number): string => (Number.isNaN(value) ? "none" : value.toFixed(1));

const cases = [];
const printPlain = markdownTable(
  "File",
  "k",
  "Objective",
  "Worst",
  "Largest gap",
  "RMSE",
  "RMSE with shrinkage",
  ...(flags.peer ? [`${flags.peer}: objective`, "RMSE"] : []),
);
for (const file of files) {
  for (const holdings of [20, 40]) {
    const name = [basename(file, ".txt"), holdings];
    const plain = await measure(file, { holdings });
    const shrunk = await measure(file, { holdings, shrinkage: weight });
    const peer = flags.peer && (await measure(file, { holdings }, { method: "mip", solver: flags.peer }));
    cases.push({ name, plain, shrunk, changes: shrunk.error.map((error, k) => error / plain.error[k] - 1) });
    printPlain(
      ...name,
      ...[mean(plain.objective), Math.max(...plain.objective)].map(show),
      percent(Math.max(...plain.gap), 0),
      ...[plain, shrunk].map(({ rootMeanSquare }) => percent(mean(rootMeanSquare))),
      ...(peer ? [show(mean(peer.objective)), percent(mean(peer.rootMeanSquare))] : []),
    );
  }
}

console.log();
const printShrunk = markdownTable(
  "File",
  "k",
  "Weight",
  "Largest gap",
  "Without",
  "With",
  "Change",
  "Worst change",
);
for (const { name, plain, shrunk, changes } of cases) {
  printShrunk(
    ...name,
    shrunk.weight,
    percent(Math.max(...shrunk.gap), 0),
    ...[plain, shrunk].map(({ error }) => percent(mean(error), 2)),
    ...[mean(changes), Math.max(...changes)].map((change) => percent(change, 0)),
  );
}

console.log();
const printSeed = markdownTable("Seed", "Mean RMSE", "With shrinkage", "Mean change");
for (const [k, seed] of seeds.entries()) {
  printSeed(
    seed,
    percent(mean(cases.map(({ plain }) => plain.rootMeanSquare[k])), 2),
    percent(mean(cases.map(({ shrunk }) => shrunk.rootMeanSquare[k])), 2),
    percent(mean(cases.map(({ changes }) => changes[k]))),
  );
}
