import type { Subproblem } from "../../../../algorithms/tree-search/tree-search.js";
import { integralityTolerance } from "../../../../runtime/tolerances.js";
import { fraction, toSolution } from "../cluster.js";
import { type Decision, decisions, type Split } from "./branching.js";
import { diveStep } from "./dive.js";
import type { MasterSolution } from "./master.js";
import { NodeRelaxation, type ProofNode } from "./node-relaxation.js";
import { respects } from "./restrictions.js";
import { fewMedians, type SearchContext } from "./search-context.js";
import { separate } from "./separation.js";

const tuning = {
  /**
   * Cutting goes on while a round closes this share of the gap, on average over the last few rounds. With many medians
   * the tree multiplies the gaps of distant areas, so the root is more patient there.
   */
  rootTailing: { share: 0.02, rounds: 3 },
  smallRootTailing: { share: 0.06, rounds: 2 },
  nodeTailing: { share: 0.08, rounds: 1 },
  /** Steps of pricing for each site beyond which cuts must pay more, and beyond which subset rows stop. */
  easyPricingSteps: 200,
  hardPricingSteps: 600,
  /** The most cuts of a round. */
  cuts: { perClient: 0.4, extra: 10 },
  /** A dive is paid for by this many branchings, and by so many more for each of its steps. */
  firstDivePrice: 8,
  divePrice: 1,
  /** How many splits strong branching tries. */
  trials: 8,
  /** Before the trials the master is thinned to `kept` columns for each client, and gains up to `added` near misses. */
  trialColumns: { kept: 3, added: 4, perSite: 8 },
  /** The box around the duals is this many times wider during the trials, or it would hide the rises. */
  trialBox: 4,
  /** A rise counts up to `most` times the node's gap, and for at least the share `least` of that, so no product is 0. */
  rise: { most: 1.2, least: 1e-3 },
};

/** Bounds a node by columns and cuts. Returns its children, none if it is settled, or itself if work is paused. */
export function expand(context: SearchContext, subproblem: Subproblem<ProofNode>): Subproblem<ProofNode>[] {
  const node = new NodeRelaxation(context, subproblem);
  try {
    const solution = cut(context, node);
    if (context.run.prunes(node.bound)) return [];
    if (!solution) return [node.pause()];
    if (node.role === "dive") {
      context.diveCredit -= tuning.divePrice;
      return dive(context, node, solution);
    }
    if (++context.diveCredit <= 0) return branch(context, node, solution);
    // The node comes back after the dive, when a better solution may make more cuts worth their while.
    context.diveCredit = -tuning.firstDivePrice;
    return [...dive(context, node, solution), node.snapshot(node.master.basis)];
  } finally {
    node.master.dispose();
  }
}

/** Adds cuts for as long as they pay. Returns the last solution, unless the node is settled or paused. */
function cut(
  { instance, run, cuts: kinds }: SearchContext,
  node: NodeRelaxation,
): MasterSolution | undefined {
  const { clientCount } = instance.space;
  const { share, rounds } =
    node.role !== "root"
      ? tuning.nodeTailing
      : instance.p > fewMedians
        ? tuning.rootTailing
        : tuning.smallRootTailing;
  const { values } = node;
  for (let solution = node.converge(); solution; solution = node.converge()) {
    const { shares, objective } = solution;
    if (shares.every(({ value }) => fraction(value) < integralityTolerance)) {
      const clusters = shares.filter(({ value }) => value > 0.5).map(({ cluster }) => cluster);
      run.offer(toSolution(clusters, clientCount));
      node.bound = Infinity;
      break;
    }
    if (kinds === "none") return solution;
    values.push(objective);
    const wanted = rounds * share * node.gap * Math.max(1, node.pricingSteps / tuning.easyPricingSteps);
    if (objective - (values.at(-1 - rounds) ?? -Infinity) <= wanted) return solution;
    const most = Math.ceil(tuning.cuts.perClient * clientCount) + tuning.cuts.extra;
    const subsets = kinds === "all" && node.pricingSteps < tuning.hardPricingSteps;
    const cuts = separate(instance, shares, { random: run.random, most, subsets });
    if (cuts.length === 0) return solution;
    node.thin(solution);
    node.master.addRows(cuts);
  }
  return undefined;
}

function dive(
  { instance }: SearchContext,
  node: NodeRelaxation,
  { shares }: MasterSolution,
): Subproblem<ProofNode>[] {
  const step = diveStep(shares, instance.space.clientCount);
  return step.length > 0 ? [node.snapshot(node.master.basis, "dive", step)] : [];
}

/** Closes the sites that the duals rule out, and splits the node. The child that should be cheaper comes first. */
function branch(
  context: SearchContext,
  node: NodeRelaxation,
  solution: MasterSolution,
): Subproblem<ProofNode>[] {
  const { run, branching, instance } = context;
  const { master } = node;
  const priced = node.price(solution, {
    cutoff: node.gap,
    perSite: tuning.trialColumns.perSite,
    most: tuning.trialColumns.added * instance.space.clientCount,
  });
  const used = new Set(solution.shares.map(({ cluster }) => cluster.site));
  node.close((site) => !used.has(site) && run.prunes(priced.bound + priced.openingIncreases[site]));
  // Trials generate no columns, so they are only as true as the master is rich in near misses.
  node.thin(solution, tuning.trialColumns.kept);
  master.addClusters(priced.clusters.filter((cluster) => node.restrictions.allows(cluster)));
  master.forbidUnless((cluster) => node.restrictions.allows(cluster));

  const splits = branching.propose(solution.shares, tuning.trials);
  if (splits.length === 0) throw new Error("A fractional solution of the master has nothing to branch on.");
  master.setBox(tuning.trialBox * node.width);
  const start = node.solve("primal")?.objective;
  const { basis } = master;
  if (start === undefined) return [node.snapshot(basis)];
  const { split, rises } = strongest(context, node, { splits, start });
  const children = decisions(split).map((decision) => node.snapshot(basis, "branch", [decision]));
  return rises[0] <= rises[1] ? children : children.reverse();
}

/** Strong branching: the split with the largest product of the rises on its two sides. */
function strongest(
  context: SearchContext,
  node: NodeRelaxation,
  { splits, start }: { splits: Split[]; start: number },
): { split: Split; rises: number[] } {
  const { master } = node;
  let best = { split: splits[0], rises: [0, 0] };
  const { basis } = master;
  const cap = tuning.rise.most * node.gap;
  for (const split of splits) {
    if (context.budget.paused || Math.min(...best.rises) >= node.gap) break;
    const record = best.rises[0] * best.rises[1];
    const [down, up] = decisions(split);
    const rise = (decision: Decision): number => {
      const value = trial(node, decision);
      master.basis = basis;
      return Math.min(cap, Math.max(value - start, tuning.rise.least * cap));
    };
    const first = rise(down);
    const rises = [first, first * cap > record ? rise(up) : first];
    context.branching.learn(split, rises);
    if (rises[0] * rises[1] > record) best = { split, rises };
  }
  return best;
}

/** The master's value under a decision, without new columns. */
function trial(node: NodeRelaxation, decision: Decision): number {
  const { master, restrictions } = node;
  let undo = (): void => master.popRow();
  if ("together" in decision) {
    undo = master.forbidUnless((cluster) => respects(cluster, decision) || !restrictions.allows(cluster));
  } else master.addRows([decision]);
  const objective = node.solve("dual")?.objective ?? -Infinity;
  undo();
  return objective;
}
