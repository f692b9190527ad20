import type { MethodRun } from "./method-run.js";

/**
 * Gives this thread's best solution and bound to the others and takes theirs. In a repeatable run the threads wait for
 * each other, and this is how they learn that one has closed the gap, so call it last in a round.
 */
export function shareBest<Solution>(run: MethodRun<Solution>): void {
  const { team, limits } = run;
  if (team.size === 1) return;
  const own = { best: run.best, bound: run.bound };
  if (!limits.repeatable) team.send(own);
  for (const { best, bound } of limits.repeatable ? team.exchange(own) : team.receive<typeof own>()) {
    if (best !== undefined) run.offer(best);
    run.tighten(bound);
  }
}
