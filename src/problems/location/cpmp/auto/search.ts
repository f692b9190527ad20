import type { MethodRun } from "../../../../framework/method-run.js";
import { loadSolver } from "../../../../solvers/load.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { raiseBound } from "./bound.js";
import { Costs } from "./costs.js";
import { Improver } from "./improver.js";
import { Incumbent } from "./incumbent.js";
import { toLayout } from "./layout.js";
import { findStart } from "./opening.js";
import { Proof, proofDelay } from "./proof.js";

/** The share of the time limit for the Lagrangean bound: after a coarse start, and to polish that of a direct one. */
const boundShare = 0.4;
const polishShare = 0.04;

/** One thread of method "auto". All threads improve regions; the last also sees to the bound and the proof. */
export async function search(instance: CpmpInstance, run: MethodRun<CpmpSolution>): Promise<void> {
  const { limits, team } = run;
  const costs = new Costs(instance);
  const incumbent = new Incumbent(run, costs);
  let guidance = findStart(instance, run, incumbent);
  if (run.stopped) return;
  const isBounder = team.index === team.size - 1;
  if (isBounder) {
    guidance = raiseBound(
      instance,
      run,
      guidance,
      (guidance.exact ? polishShare : boundShare) * limits.timeLimit,
    );
  }
  incumbent.guidance = guidance;

  const improver = new Improver(instance, costs, run, await loadSolver());
  const proof = new Proof(instance, run, guidance.multipliers);
  while (run.iterate()) {
    if (incumbent.best && !(isBounder && proof.isDue)) {
      incumbent.best = await improver.step(incumbent.best, incumbent.guidance);
    } else if (proof.broken) {
      run.halt(
        "memory",
        "The solver failed before any solution was found. Try fewer threads, or another seed.",
      );
    } else {
      const better = await proof.advance();
      if (better) incumbent.consider(toLayout(better));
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
