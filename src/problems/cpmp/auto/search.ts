import { loadSolver } from "../../../solver/load.js";
import type { MethodRun } from "../../method-run.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { raiseBound } from "./bound.js";
import { Costs } from "./costs.js";
import { Improver } from "./improver.js";
import { Incumbent } from "./incumbent.js";
import { toLayout } from "./layout.js";
import { findStart } from "./opening.js";
import { Proof } from "./proof.js";
import { tune } from "./tune.js";

/** The share of the time limit that the Lagrangean bound may take. */
const boundShare = 0.4;

/**
 * How many seconds into a run the proof of the whole instance becomes worth its time. Its linear programs have about
 * n × n / p coefficients in a basis, and slow down with the square of that.
 */
function proofDelay({ space, p }: CpmpInstance): number {
  const coefficients = space.clientCount ** 2 / p;
  if (space.clientCount <= 800 || coefficients <= 25_000) return 0;
  return space.clientCount > 12_000 ? Infinity : 15 * (coefficients / 25_000) ** 2;
}

/** Bounding method "auto". */
export async function bound(instance: CpmpInstance, run: MethodRun<CpmpSolution>): Promise<void> {
  const { multipliers } = raiseBound(instance, run, findStart(instance, run), Infinity);
  if (proofDelay(instance) > 0) return;
  const proof = new Proof(instance, run, multipliers);
  while (!proof.broken && run.iterate()) {
    const better = await proof.advance();
    if (better) run.offer(better);
  }
}

/** One thread of method "auto". All threads improve regions; the last also sees to the bound and the proof. */
export async function search(instance: CpmpInstance, run: MethodRun<CpmpSolution>): Promise<void> {
  const { limits, team } = run;
  const costs = new Costs(instance);
  const incumbent = new Incumbent(run, costs);
  let guidance = findStart(instance, run, incumbent);
  incumbent.guidance = guidance;
  if (tune.v) console.error("start", limits.elapsed.toFixed(1), run.objective);
  if (run.stopped) return;
  const isBounder = team.index === team.size - 1;
  if (isBounder) {
    const share = (guidance.exact ? 0.1 : 1) * boundShare * (team.size > 1 ? 1 : 0.6);
    incumbent.guidance = guidance = raiseBound(instance, run, guidance, share * limits.timeLimit);
    if (tune.v) console.error("bound", limits.elapsed.toFixed(1), run.bound);
  }

  const improver = new Improver(instance, costs, run, await loadSolver());
  let proof: Proof | undefined;
  const delay = isBounder ? proofDelay(instance) : Infinity;
  const proofIsDue = (): boolean => {
    if (proof?.broken) return false;
    if (limits.repeatable) return delay === 0 && run.iteration % 4 === 0;
    const share = (team.size > 1 ? 0.9 : 0.5) * (delay > 0 ? 0.7 : 1);
    return (proof?.seconds ?? 0) < share * (limits.elapsed - delay - 0.3) && limits.timeLimit > 1.5 * delay;
  };
  while (run.iterate()) {
    if (incumbent.best && !proofIsDue()) {
      incumbent.best = await improver.step(incumbent.best, incumbent.guidance ?? guidance);
    } else {
      proof ??= new Proof(instance, run, guidance.multipliers);
      const better = await proof.advance();
      if (better) incumbent.consider(toLayout(better));
    }
    incumbent.share();
    await limits.breathe();
  }
  incumbent.offer();
  if (tune.v)
    console.error(
      improver.agenda.tracks
        .map(
          (t) =>
            `${t.operator.name} ${t.calls}x e${t.effort.toFixed(1)} ${t.all.toFixed(1)}s ${((100 * t.total) / run.objective).toFixed(3)}`,
        )
        .join(" | "),
      "proof",
      proof?.seconds.toFixed(1),
    );
}
