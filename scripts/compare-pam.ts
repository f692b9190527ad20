// How soon `auto` reaches the value of R's cluster::pam in its fastest setting, FasterPAM. Both use one thread, and
// neither is charged for starting its runtime or for reading the file. `auto` is charged for starting its worker.
//
//   npm run build && npx jiti scripts/compare-pam.ts pcb3038.tsp 100
import { execFileSync } from "node:child_process";
import { readInstance, solveInstance } from "../dist/index.js";

const [file, p] = process.argv.slice(2);
if (!p) throw new Error("Give a TSPLIB file of type EUC_2D, and p.");

const program = `
  arguments <- commandArgs(trailingOnly = TRUE)
  lines <- readLines(arguments[1])
  points <- as.matrix(read.table(text = grep("^ *[0-9]", lines, value = TRUE))[, 2:3])
  invisible(loadNamespace("cluster"))
  set.seed(as.integer(arguments[3]))
  time <- system.time(fit <- cluster::pam(points, as.integer(arguments[2]), variant = "faster", keep.diss = FALSE))
  cat(time[["elapsed"]], format(fit$objective[["swap"]] * nrow(points), digits = 15))`;

const instance = await readInstance("p-median", file, { p: Number(p) });
const rows = [];
for (const seed of [1, 2, 3]) {
  const output = execFileSync("Rscript", ["-e", program, file, p, String(seed)], { encoding: "utf8" });
  const [pamSeconds, pamValue] = output.trim().split(" ").map(Number);
  const { trace, objective } = await solveInstance(instance, { seed, threads: 1, timeLimit: pamSeconds });
  const autoSeconds = trace.find((entry) => (entry.objective ?? Infinity) <= pamValue)?.seconds;
  rows.push({
    seed,
    pamValue,
    pamSeconds,
    autoSeconds,
    ofWhichStarting: trace[0]?.seconds,
    autoValueInPamsTime: objective,
  });
}
console.table(rows);
