import type { MethodRun } from "matheur";
import { optimalityTolerance, Subgradient, TreeSearch } from "matheur/algorithms";
import type { GapSolution } from "../instance.js";
import type { Ranking } from "./ranking.js";
import type { Root } from "./root.js";
import type { GapSubproblem } from "./subproblem.js";

/** A subproblem yet to be built: the arcs of `parent` that `keep` passes, with the parent's multipliers. */
interface Node {
  readonly parent: GapSubproblem;
  readonly multipliers: Float64Array;
  keep(position: number): boolean;
}

const tuning = {
  /** Subgradient steps at a node, which begins at its parent's multipliers. */
  stepsPerNode: 25,
  stepRule: { factor: 1, patience: 4 },
  /** The steps aim beyond the cutoff by this share of the distance to it, so that they do not die away before it. */
  overshoot: 0.1,
  /** Where objectives are not whole, a solution must gain this share of the tolerance for optimality. */
  leastGain: 0.1,
  /** Rounding errors must prune no node, so the cutoff is raised by these shares of itself and of the objective's step. */
  margin: { ofCutoff: 1e-11, ofStep: 1e-6 },
  /** The first threshold lies this share of the ranking's grain above the bound. */
  firstRise: 0.25,
  /** Each search should have from two to eight times the nodes of the last. */
  leastGrowth: 2,
  mostGrowth: 8,
  /** A node whose penalties leave less than this share of its arcs is solved again before it branches. */
  restartShare: 0.7,
  /** The work of building a node and of its penalties, in scans of its arcs, and the overhead of a node in arcs. */
  buildScans: 5,
  penaltyScans: 15,
  nodeOverhead: 500,
} as const;

/**
 * Branch and bound as a series of depth-first searches, each for the solutions under a threshold (after Posta, Ferland
 * and Michelon 2012). A threshold just above the bound rules out far more arcs than the best solution does, and every
 * search that ends empty-handed raises the bound.
 */
export class IterativeDeepening {
  private readonly run: MethodRun<GapSolution>;
  private readonly root: Root;
  private readonly ranking: Ranking;
  private tree: TreeSearch<Node> | undefined;
  private threshold = 0;
  private rise: number;
  private lastNodes = 1;
  /** Arcs scanned so far: a measure of time that does not depend on the clock. */
  private work = 0;

  constructor(run: MethodRun<GapSolution>, root: Root, ranking: Ranking) {
    this.run = run;
    this.root = root;
    this.ranking = ranking;
    this.rise = tuning.firstRise * ranking.grain;
  }

  /** Goes on for about `work` more. */
  async advance(work: number): Promise<void> {
    const { run } = this;
    const until = this.work + work;
    const proceed = (): boolean => this.work < until && !run.stopped;
    while (proceed()) {
      this.tree ??= this.createTree();
      const { tree } = this;
      if (!(await tree.search((at, bound) => this.expand(at).map((node) => ({ node, bound })), proceed)))
        return;
      if (run.best === undefined && this.threshold >= this.root.dearest) {
        return run.prove("infeasible", "A complete search found no assignment.");
      }
      run.tighten(
        run.direction * Math.min(run.direction * run.objective, this.threshold + run.objectiveStep),
      );
      // Searches that hardly grow repeat each other's work, and one that grows too much may never end.
      if (tree.nodes < tuning.leastGrowth * this.lastNodes) this.rise *= 2;
      else if (tree.nodes > tuning.mostGrowth * this.lastNodes) this.rise /= 2;
      this.lastNodes = tree.nodes;
      this.tree = undefined;
    }
  }

  private createTree(): TreeSearch<Node> {
    const { run, root } = this;
    const { direction, objectiveStep: step } = run;
    const bound = direction * run.bound;
    this.rise = Math.max(this.rise, step, optimalityTolerance * Math.abs(bound));
    this.threshold = bound + (step === 0 ? this.rise : step * Math.floor(this.rise / step - 1));
    const keep = (at: number): boolean => root.value + this.ranking.penalties[at] <= this.cutoff;
    const node = { parent: root.whole, multipliers: root.multipliers, keep };
    return new TreeSearch(run, node, { order: "depth-first", partial: true });
  }

  /** The highest bound at which a node is still worth searching. */
  private get cutoff(): number {
    const { direction, objective, objectiveStep, best } = this.run;
    const leastGain = objectiveStep || tuning.leastGain * optimalityTolerance * Math.abs(objective);
    const limit = best ? Math.min(this.threshold, direction * objective - leastGain) : this.threshold;
    return limit + tuning.margin.ofCutoff * Math.abs(limit) + tuning.margin.ofStep * objectiveStep;
  }

  private expand(node: Node): Node[] {
    const subproblem = node.parent.restrict(node.keep);
    this.work += tuning.buildScans * node.parent.arcs.length + tuning.nodeOverhead;
    if (!subproblem) return [];
    const { free, arcs, rows } = subproblem;
    const { multipliers, value } = this.ascend(subproblem, inherit(node, free));
    const slack = this.cutoff - value;
    if (slack < 0 || free.length === 0) return [];

    const penalties = subproblem.penalties(multipliers, slack);
    this.work += tuning.penaltyScans * arcs.length;
    const survives = (at: number): boolean => penalties[at] <= slack;
    const choices = Array.from(free, (): number[] => []);
    let kept = 0;
    let row = -1;
    for (let at = 0; at < arcs.length; at++) {
      if (!survives(at)) continue;
      kept++;
      const isOpen = choices[rows[at]].push(at) > 1;
      if (isOpen && (row < 0 || multipliers[rows[at]] > multipliers[row])) row = rows[at];
    }
    const child = (keep: Node["keep"]): Node => ({ parent: subproblem, multipliers, keep });
    if (row < 0 || kept < tuning.restartShare * arcs.length) return [child(survives)];
    if (choices.some((positions) => positions.length === 0)) return [];
    return choices[row]
      .sort((a, b) => penalties[a] - penalties[b])
      .map((chosen) => child((at) => (rows[at] === row ? at === chosen : survives(at))));
  }

  private ascend(subproblem: GapSubproblem, start: Float64Array): Subgradient {
    const { cutoff, run } = this;
    const ascent = new Subgradient(subproblem, start, tuning.stepRule);
    const target = cutoff + Math.max(run.objectiveStep / 2, tuning.overshoot * (cutoff - ascent.value));
    for (let step = 0; step < tuning.stepsPerNode && ascent.value <= cutoff && !subproblem.solution; step++) {
      ascent.step(target);
      this.work += subproblem.arcs.length;
    }
    if (subproblem.solution) run.offerIfFeasible({ assignment: subproblem.solution });
    return ascent;
  }
}

/** The parent's multipliers of the jobs that are still free. */
function inherit({ parent, multipliers }: Node, free: Int32Array): Float64Array {
  const inherited = new Float64Array(free.length);
  for (let row = 0, from = 0; row < free.length; from++) {
    if (parent.free[from] === free[row]) inherited[row++] = multipliers[from];
  }
  return inherited;
}
