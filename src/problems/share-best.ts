import type { MethodRun } from "./method-run.js";

/** Gives this thread's best solution to the others and takes theirs. In a repeatable run the threads wait for each other. */
export function shareBest<Solution>(run: MethodRun<Solution>): void {
  const { team, best = null } = run;
  if (team.size === 1) return;
  if (!run.limits.repeatable) team.send(best);
  const solutions = run.limits.repeatable ? team.exchange(best) : team.receive<Solution | null>();
  for (const solution of solutions) if (solution !== null) run.offer(solution);
}
