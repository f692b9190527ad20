import { objectiveValue } from "../../../model/sparse.js";
import { Limits } from "../../../runtime/limits.js";
import { Random } from "../../../runtime/random.js";
import type { StopReason } from "../../../runtime/result.js";
import { emptyOutcome, type Outcome, type SessionOptions } from "../../../solvers/solver.js";
import { rates, workBetweenChecks } from "../effort.js";
import type { Presolved } from "../presolve/working-model.js";
import { BareTree } from "./bare-tree.js";
import { BasisMemory } from "./basis-memory.js";
import type { Style } from "./branching.js";
import { History } from "./history.js";

/** A solve may last this many times as long as its root node, and so at most this many times the given seconds. */
const rootMultiple = 3;

const styles: readonly Style[] = ["guided", "cheaper", "rising"];

/** Solves the subproblems of one model with the bare tree. Each starts from the pseudocosts and the basis of those before. */
export class BareSolver {
  readonly history: History;
  /** The seconds so far, as the counts of work give them. */
  estimatedSeconds = 0;
  private readonly bases: BasisMemory;
  private readonly repeatable: boolean;

  /** If `repeatable`, seconds are counted in work, and not read from the clock. */
  constructor(columnCount: number, rowCount: number, repeatable: boolean) {
    this.history = new History(columnCount);
    this.bases = new BasisMemory(columnCount, rowCount);
    this.repeatable = repeatable;
  }

  /** Takes about so many seconds, within the options' limits. Its statuses are no proofs. */
  solve(small: Presolved, options: SessionOptions, seconds: number): Outcome {
    const { bases } = this;
    const { cutoff = Infinity, solutionLimit = Infinity, start } = options;
    const limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
    const random = new Random(options.seed ?? 1);
    const tree = new BareTree(small.model, this.history, small.columns, random);
    tree.branching.style = styles[random.below(styles.length)];
    if (!bases.isEmpty) tree.relaxation.basis = bases.recall(small);
    tree.lowerCutoff(cutoff);
    if (start) tree.consider(Float64Array.from(start));
    let stoppedBy: StopReason | undefined;
    for (let solutions = 0, rootSeconds = 0; !tree.exhausted && !stoppedBy; ) {
      if (tree.search(tree.work + workBetweenChecks)) {
        solutions++;
        bases.keep(small, tree.relaxation.basis);
      }
      const spent = this.repeatable ? tree.work / rates.coefficients : limits.elapsed;
      if (tree.nodes === 0) rootSeconds = Math.min(seconds, spent);
      const isLate = spent >= Math.max(seconds, rootMultiple * rootSeconds);
      stoppedBy = solutions >= solutionLimit || isLate ? "iterations" : limits.stoppedBy;
    }
    if (bases.isEmpty && tree.nodes > 0) bases.keep(small, tree.relaxation.basis);
    this.estimatedSeconds += tree.work / rates.coefficients;
    const { best: values, nodes, exhausted } = tree;
    const outcome = {
      ...emptyOutcome(1),
      ...(values && { values, objective: objectiveValue(small.model, values) }),
      nodes,
    };
    if (exhausted) return { ...outcome, status: values ? "optimal" : "infeasible" };
    return { ...outcome, status: values ? "feasible" : "unknown", stoppedBy: stoppedBy as StopReason };
  }
}
