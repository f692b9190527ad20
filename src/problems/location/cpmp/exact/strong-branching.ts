import { indices } from "../../../../collections/arrays.js";
import { AugmentedLagrangean } from "./augmented-lagrangean.js";
import { type Decision, decisions, type Split } from "./branching.js";
import { type MasterSolution, padded } from "./master.js";
import type { NodeRelaxation } from "./node-relaxation.js";
import { respects } from "./restrictions.js";
import type { SearchContext } from "./search-context.js";

const tuning = {
  /** How many splits are tried, and the cycles of the master's solver for each side. */
  trials: 8,
  cycles: 8,
  /** A trial is short, so it has this multiple of the usual penalty, which lets the duals move as far as they must. */
  penalties: 2,
  /** A rise counts up to `most` times the node's gap, and for at least the share `least` of that, so no product is 0. The far side is taken to rise at most `mostRatio` times the near one. */
  rise: { most: 1.2, least: 1e-3, mostRatio: 8 },
};

/** A split, and how much the master's value rose on each of its sides. */
interface TriedSplit {
  readonly split: Split;
  readonly rises: readonly number[];
}

/** The split with the largest product of the rises on its two sides; nothing if no value is clearly fractional. */
export function strongestSplit(
  context: SearchContext,
  node: NodeRelaxation,
  solution: MasterSolution,
): TriedSplit | undefined {
  const splits = context.branching.propose(solution, node, tuning.trials);
  if (splits.length === 0) return undefined;
  // The master goes on converging during a trial, which must not pass for a rise.
  const start = trial(context, node);
  const cap = tuning.rise.most * node.gap;
  const counted = (rise: number): number => Math.min(cap, Math.max(rise, tuning.rise.least * cap));
  const rise = (decision: Decision): number => counted(trial(context, node, decision) - start);
  let best = { split: splits[0], rises: [0, 0] };
  for (const split of splits) {
    if (context.run.stopped || Math.min(...best.rises) >= node.gap) break;
    const record = best.rises[0] * best.rises[1];
    const [down, up] = decisions(split);
    let rises = split.rises?.map(counted);
    if (!rises) {
      // The nearer side mostly rises less, and then the other need not be tried.
      const isDownNearer = split.value % 1 < 0.5;
      const first = rise(isDownNearer ? down : up);
      const other =
        first * Math.min(cap, tuning.rise.mostRatio * first) > record
          ? rise(isDownNearer ? up : down)
          : first;
      rises = isDownNearer ? [first, other] : [other, first];
      context.branching.learn(split, rises);
    }
    if (rises[0] * rises[1] > record) best = { split, rises };
  }
  return best;
}

/** An estimate of the master's value under a decision, without new columns. */
function trial(
  { trialMatrix, run, penalty }: SearchContext,
  { master }: NodeRelaxation,
  decision?: Decision,
): number {
  const { clusters, iterate } = master.state;
  const [pair, count] = decision && "together" in decision ? [decision, undefined] : [undefined, decision];
  const columns = indices(clusters.length).filter((k) => !pair || respects(clusters[k], pair));
  trialMatrix.copy(master.matrix, columns, count);
  const values = new Float64Array(columns.length);
  for (let k = 0; k < columns.length; k++) values[k] = iterate.values[columns[k]];
  const start = {
    ...iterate,
    penalty: Math.max(iterate.penalty, tuning.penalties * penalty),
    values,
    duals: padded(iterate.duals, count ? 1 : 0),
  };
  return new AugmentedLagrangean(trialMatrix, start, run.random).solve(tuning.cycles, () => run.stopped)
    .objective;
}
