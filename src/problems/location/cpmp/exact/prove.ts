import type { MethodRun } from "../../../../framework/method-run.js";
import { findStart } from "../auto/opening.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { largestColumn, Prover } from "./prover.js";
import type { ProofOptions } from "./workshop.js";

/** Where a few nodes over sites often settle an instance, or at least find its optimum, before any column is needed. */
const probe = { nodes: 40, leastCluster: 7, mostMedians: 30, widestGap: 0.015 };

/** Method "exact": a good solution and multipliers from the search, then the proof. */
export async function prove(
  instance: CpmpInstance,
  run: MethodRun<CpmpSolution>,
  options: ProofOptions,
): Promise<void> {
  const { multipliers } = findStart(instance, run);
  const size = instance.space.clientCount / instance.p;
  const isNear = (run.progress.gap ?? Infinity) <= probe.widestGap && instance.p <= probe.mostMedians;
  if (options.tree === "auto" && isNear && size >= probe.leastCluster && size <= largestColumn) {
    await new Prover(instance, run, multipliers, { tree: "sites" }).work(Infinity, probe.nodes);
  }
  await new Prover(instance, run, multipliers, options).work();
}
