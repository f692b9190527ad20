// What the matheuristic adds to the time of a proof, on the files that the plain solver proves with every seed.
import { shiftedGeometricMean } from "../../src/report/statistics.js";
import { markdownTable, percent } from "../markdown.js";
import { type Configuration, type Job, nameOf, type Settings } from "./runs.js";

export async function timeProofs(
  files: string[],
  solvers: Configuration[],
  baseline: string | undefined,
  { log, seconds, seeds }: Settings,
): Promise<void> {
  const plain = { title: baseline ? "Baseline" : "`mip`", method: "mip", threads: 1, main: baseline };
  const compared = [plain, ...solvers.filter(({ method }) => method === "auto")];
  const isProved = (job: Job): boolean => log.get(job).status === "optimal";
  const meanTime = (jobs: Job[]): number =>
    shiftedGeometricMean(
      jobs.map((job) => log.get(job).took),
      0,
    ) ?? NaN;

  const printRow = markdownTable("Seconds to the proof", ...compared.map(({ title }) => title));
  const proved: Job[][][] = [];
  for (const file of files) {
    const jobs = compared.map((solver) => seeds.map((seed) => ({ ...solver, file, seconds, seed })));
    // One run at a time, so that each has the whole machine, as a user's would.
    for (const job of jobs[0]) await log.run([job]);
    if (!jobs[0].every(isProved)) continue;
    for (const job of jobs.flat()) await log.run([job]);
    proved.push(jobs);
    printRow(
      nameOf(file),
      ...jobs.map((own) => meanTime(own).toFixed(2) + (own.every(isProved) ? "" : " (open)")),
    );
  }
  const means = compared.map((_, k) => meanTime(proved.flatMap((jobs) => jobs[k])));
  printRow("Geometric mean", ...means.map((each) => `${each.toFixed(2)} (${percent(each / means[0])})`));
}
