import type { MethodRun } from "../../../../framework/method-run.js";
import { loadSolver } from "../../../../solvers/load.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { raiseBound } from "./bound.js";
import { AssignmentCosts } from "./costs.js";
import { findStart } from "./first-solution.js";
import { RegionImprover } from "./improver.js";
import { CpmpIncumbent } from "./incumbent.js";
import { Proof, proofDelay } from "./proof.js";
import { fromCpmpSolution } from "./solution.js";

/** The share of the time limit for the Lagrangean bound: after a coarse start, and to polish that of a direct one. */
const boundShare = 0.4;
const polishShare = 0.04;

/** One thread of method "auto". All threads improve regions; the last also sees to the bound and the proof. */
export async function search(instance: CpmpInstance, run: MethodRun<CpmpSolution>): Promise<void> {
  const { limits, team } = run;
  const costs = new AssignmentCosts(instance);
  const incumbent = new CpmpIncumbent(run, costs);
  let dualInfo = findStart(instance, run, incumbent);
  if (run.stopped) return;
  const isBounder = team.index === team.size - 1;
  if (isBounder) {
    dualInfo = raiseBound(
      instance,
      run,
      dualInfo,
      (dualInfo.exact ? polishShare : boundShare) * limits.timeLimit,
    );
  }
  incumbent.dualInfo = dualInfo;

  const improver = new RegionImprover(instance, costs, run, await loadSolver());
  const proof = new Proof(instance, run, dualInfo.multipliers);
  while (run.iterate()) {
    if (incumbent.best && !(isBounder && proof.isDue)) {
      incumbent.best = await improver.step(incumbent.best, incumbent.dualInfo);
    } else if (proof.broken) {
      run.halt(
        "memory",
        "The solver failed before any solution was found. Try fewer threads, or another seed.",
      );
    } else {
      const better = await proof.advance();
      if (better) incumbent.consider(fromCpmpSolution(better));
    }
    incumbent.share();
    await limits.breathe();
  }
  incumbent.offer();
}

/** Bounding method "auto": the Lagrangean bound and, where a proof is in reach at once, its cuts and branching. */
export async function bound(instance: CpmpInstance, run: MethodRun<CpmpSolution>): Promise<void> {
  const { multipliers } = raiseBound(instance, run, findStart(instance, run), Infinity);
  if (proofDelay(instance) > 0) return;
  const proof = new Proof(instance, run, multipliers);
  while (!proof.broken && run.iterate()) {
    const better = await proof.advance();
    if (better) run.offer(better);
  }
}
