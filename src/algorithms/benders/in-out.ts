import type { Separator } from "../../model/separators.js";
import { objectiveValue } from "../../model/sparse.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { packRows } from "../branch-and-cut/pool.js";
import type { Recourse } from "./recourse.js";

/** The weight of the master's optimum in the point that is separated. */
const outerWeight = 0.2;
/** After this many rounds without a better bound the optimum itself is separated, and after twice as many the root ends. */
const patience = 5;

/**
 * The in-out loop of Fischetti, Ljubić and Sinnl (2017). The master's optimum jumps between far corners at first, so the
 * cuts come from a point between it and an inner point, which moves halfway to the optimum each round.
 */
export function inOutSeparator(recourse: Recourse): Separator {
  const inner = recourse.core.slice();
  let best = -Infinity;
  let stalls = 0;
  return {
    name: "benders",
    kind: "cuts",
    separate(point) {
      const bound = objectiveValue(recourse.master, point);
      stalls = bound - best > optimalityTolerance * Math.abs(bound) ? 0 : stalls + 1;
      best = Math.max(best, bound);
      if (stalls >= 2 * patience) return packRows([]);
      for (let j = 0; j < inner.length; j++) inner[j] = (inner[j] + point[j]) / 2;
      const between = inner.map((value, j) => value + outerWeight * (point[j] - value));
      const cuts = stalls < patience ? recourse.cutsFrom(between, point) : [];
      return packRows(cuts.length > 0 ? cuts : recourse.cutsAt(point, true));
    },
  };
}
