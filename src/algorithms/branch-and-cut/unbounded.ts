import { reSolve } from "./re-solve.js";
import type { CutSearch, Ending } from "./search.js";

/** The sizes of the boxes in which rows are sought. Beyond the last, a double no longer tells whole numbers well. */
const radii = [1e3, 1e6, 1e9, 1e12];

/**
 * Runs `attempt` until the relaxation has the rows that make it bounded. A separator takes points and not rays, so it
 * is shown the best points of ever larger boxes. If it accepts even the farthest, the model counts as unbounded.
 */
export function withBoundedRelaxation(search: CutSearch, attempt: () => Ending): Ending {
  const { model, setting } = search;
  let ending = attempt();
  let reach = 0;
  for (let size = 0; ending === "unbounded" && size < radii.length; ) {
    const radius = radii[size];
    const lower = model.lower.map((bound, j) =>
      bound > -Infinity ? bound : Math.min(0, model.upper[j]) - radius,
    );
    const upper = model.upper.map((bound, j) =>
      bound < Infinity ? bound : Math.max(0, model.lower[j]) + radius,
    );
    const { objective } = search;
    reSolve(search, { lower, upper }, { partial: true, rounds: 1 });
    if (search.stopped) return "unfinished";
    if (search.objective < objective) reach = radius;
    const fresh = setting.pool.cuts.filter(({ permanent }) => !permanent);
    for (const cut of fresh) cut.permanent = true;
    if (fresh.length === 0) size++;
    else ending = attempt();
  }
  if (ending !== "unbounded") return ending;
  if (reach >= radii[radii.length - 2]) {
    const far = reach.toExponential();
    search.halt("finished", `The objective still improves at values near ${far}, and no lazy row objects.`);
    return "unbounded";
  }
  // An unbounded relaxation with no solution in any box: the solver tells whether there is one at all.
  if (reSolve(search, model, { rounds: 1 }) === "exhausted") return "exhausted";
  search.halt(
    "finished",
    "The relaxation is unbounded, and no row was found to bound it. Give the variables bounds.",
  );
  return "unfinished";
}
