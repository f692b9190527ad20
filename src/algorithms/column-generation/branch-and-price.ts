import { Variable } from "../../model/expression.js";
import type { Result } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { loadSolver } from "../../solvers/load.js";
import { type NodeOrder, type Subproblem, TreeSearch } from "../tree-search/tree-search.js";
import {
  type ColumnGenerationOptions,
  ColumnGenerator,
  inexactPricer,
  noFeasibleColumns,
} from "./column-generation.js";
import type { Combination, Decision, Decomposition } from "./decomposition.js";

/** The options of column generation, and those of the tree. */
export interface BranchAndPriceOptions extends ColumnGenerationOptions {
  /** The default is "diving". */
  readonly order?: NodeOrder;
  /** Whether to dive, and to solve the restricted master in whole numbers, at nodes 1, 10, 100, …. The default is true. */
  readonly heuristics?: boolean;
  /** After a node, columns worse in reduced cost than this part of its gap move to the pool. The default is 1. */
  readonly retirement?: number;
}

/** Where a search reports to. */
export interface PriceSearch<Data> {
  readonly run: Run<unknown>;
  readonly options: BranchAndPriceOptions;
  /** Takes a solution in whole numbers, and records it in the run if it is the best. */
  offer(solution: Combination<Data>): void;
}

interface Node<Data, Branch> {
  readonly decisions: readonly Branch[];
  /** The driver's own decisions, on the master's integer variables. */
  readonly ranges: readonly Decision<Data>[];
}

const wholeTolerance = 1e-6;

/** Solves a master in whole numbers over all of the columns that its pricer can make. An iteration is a node. */
export async function branchAndPrice<Data, Branch extends Decision<Data>>(
  problem: Decomposition<Data, Branch>,
  options: BranchAndPriceOptions = {},
): Promise<Result<Combination<Data>>> {
  const { sense } = problem.master.owner;
  const run = new Run<Combination<Data>>(options, { sense, objectiveStep: problem.objectiveStep });
  await searchColumns(problem, {
    run,
    options,
    offer: (solution) => run.record(solution, solution.objective),
  });
  return run.result();
}

/** Branch-and-price inside a run of the caller's. */
export async function searchColumns<Data, Branch extends Decision<Data>>(
  problem: Decomposition<Data, Branch>,
  search: PriceSearch<Data>,
): Promise<void> {
  const generator = new ColumnGenerator(problem, { ...search, solver: await loadSolver() });
  try {
    await new PriceTree(problem, generator, search).search();
  } finally {
    generator.master.dispose();
  }
}

class PriceTree<Data, Branch extends Decision<Data>> {
  private readonly problem: Decomposition<Data, Branch>;
  private readonly generator: ColumnGenerator<Data, Branch>;
  private readonly setup: PriceSearch<Data>;
  private readonly tree: TreeSearch<Node<Data, Branch>>;
  /** The weakest bound of the nodes that could be neither solved nor split, as for a minimisation. */
  private abandoned = Infinity;
  private excuse = "";

  constructor(
    problem: Decomposition<Data, Branch>,
    generator: ColumnGenerator<Data, Branch>,
    setup: PriceSearch<Data>,
  ) {
    this.problem = problem;
    this.generator = generator;
    this.setup = setup;
    const root: Node<Data, Branch> = { decisions: [], ranges: [] };
    this.tree = new TreeSearch(setup.run, root, { order: setup.options.order, partial: true });
  }

  async search(): Promise<void> {
    const { tree } = this;
    const { run } = this.setup;
    const report = (): boolean =>
      run.tighten(run.direction * Math.min(run.direction * tree.bound, this.abandoned));
    const proceed = (): boolean => {
      report();
      return run.iterate();
    };
    const exhausted = await tree.search((node, bound) => this.expand(node, bound), proceed);
    report();
    if (exhausted && !run.prunes(run.direction * this.abandoned)) run.note("finished", this.excuse);
    else if (exhausted && run.best === undefined)
      run.prove("infeasible", "A complete search found no solution.");
    Object.assign(run.details, { nodes: tree.nodes }, this.generator.details);
  }

  private async expand(
    node: Node<Data, Branch>,
    inherited: number,
  ): Promise<Subproblem<Node<Data, Branch>>[]> {
    const { generator, problem } = this;
    const { run, options } = this.setup;
    const isRoot = this.tree.nodes === 1;
    const margin = (bound: number): number => (options.retirement ?? 1) * Math.abs(run.objective - bound);
    generator.enter(node.decisions, node.ranges);
    const { end, bound, solution, outcome } = await generator.converge({
      bound: inherited,
      proceed: () => !run.stopped,
      margin: () => margin(isRoot ? run.bound : inherited),
      enough: (reached, latest) => {
        if (latest) this.offerIfWhole(latest);
        if (isRoot)
          run.tighten(run.direction * Math.min(run.direction * reached, run.direction * run.objective));
        if (run.prunes(reached)) return true;
        // The root goes on to the end, as its duals serve the whole tree.
        return (
          !isRoot && latest !== undefined && !this.isWhole(latest) && this.isSpent(reached, latest.objective)
        );
      },
    });
    // A pricer may have ruled out what cannot beat the best solution.
    if (isRoot && Number.isFinite(bound))
      run.details.rootBound = run.direction * Math.min(run.direction * bound, run.direction * run.objective);
    if (end === "unbounded")
      run.halt("finished", "The master's relaxation is unbounded, so branching cannot start.");
    if (end === "stopped" || end === "unbounded") return [{ node, bound }];
    if (run.prunes(bound)) return [];
    if (!solution || !outcome) return this.abandon(bound, noFeasibleColumns);
    if (this.isWhole(solution)) {
      return end === "dry" ? this.abandon(bound, inexactPricer) : [];
    }

    const children =
      problem
        .branch?.(solution, node.decisions)
        ?.map((decision) => ({ ...node, decisions: [...node.decisions, decision] })) ??
      this.splitVariable(solution)?.map((range) => ({ ...node, ranges: [...node.ranges, range] }));
    generator.master.retire(outcome, { margin: margin(bound), most: Infinity });
    if ((options.heuristics ?? true) && Number.isInteger(Math.log10(this.tree.nodes))) {
      await this.runHeuristics(node, solution, bound);
    }
    if (children) return children.map((child) => ({ node: child, bound }));
    return this.abandon(
      bound,
      "A fractional solution could not be split. Give a branch rule, or integer variables.",
    );
  }

  /** Whether more columns could raise a bound by only a hair, or not past the next possible objective. */
  private isSpent(bound: number, masterValue: number): boolean {
    const { direction, objectiveStep: step } = this.setup.run;
    const rounded = step > 0 ? Math.ceil((direction * bound) / step) * step : direction * bound;
    return direction * masterValue - rounded <= optimalityTolerance * Math.abs(masterValue);
  }

  private abandon(bound: number, excuse: string): [] {
    const key = this.setup.run.direction * bound;
    if (key < this.abandoned) [this.abandoned, this.excuse] = [key, excuse];
    return [];
  }

  private isWhole(solution: Combination<Data> | undefined): boolean {
    if (!solution?.columns.every(({ value }) => fraction(value) <= wholeTolerance)) return false;
    return this.splitVariable(solution) === undefined;
  }

  private offerIfWhole(solution: Combination<Data>): void {
    if (!this.isWhole(solution)) return;
    const { master } = this.generator;
    const columns = solution.columns
      .map(({ column, value }) => ({ column, value: Math.round(value) }))
      .filter(({ value }) => value > 0);
    const own = solution.variables.columns.map((value, j) =>
      master.sparse.integer?.[j] ? Math.round(value) + 0 : value,
    );
    this.setup.offer(master.combine(columns, own));
  }

  /** Rounds the master's most fractional integer variable, to the nearer side first. */
  private splitVariable({ variables }: Combination<Data>): Decision<Data>[] | undefined {
    const { integer } = this.generator.master.sparse;
    const values = variables.columns;
    let [column, widest] = [-1, wholeTolerance];
    for (let j = 0; j < values.length; j++) {
      if (integer?.[j] && fraction(values[j]) > widest) [column, widest] = [j, fraction(values[j])];
    }
    if (column < 0) return undefined;
    const variable = new Variable(this.problem.master.owner, column);
    const floor = Math.floor(values[column]);
    const sides: Decision<Data>[] = [
      { bounds: [[variable, -Infinity, floor]] },
      { bounds: [[variable, floor + 1, Infinity]] },
    ];
    return values[column] - floor < 0.5 ? sides : sides.reverse();
  }

  /** Dives by rounding one column up at a time and pricing again (Sadykov et al. 2019), then combines all columns. */
  private async runHeuristics(
    node: Node<Data, Branch>,
    start: Combination<Data>,
    bound: number,
  ): Promise<void> {
    const { generator } = this;
    const { master } = generator;
    const { run } = this.setup;
    const shortfall = (value: number): number => Math.ceil(value) - value;
    for (let solution = start; !run.prunes(solution.objective); ) {
      const fractional = solution.columns.filter(({ value }) => fraction(value) > wholeTolerance);
      if (fractional.length === 0) break;
      const nearest = fractional.reduce((a, b) => (shortfall(b.value) < shortfall(a.value) ? b : a));
      if (!master.raise(nearest.column, Math.ceil(nearest.value))) break;
      const next = await generator.converge({
        bound,
        proceed: () => !run.stopped,
        enough: (reached) => run.prunes(reached),
      });
      if (!next.solution) break;
      solution = next.solution;
      this.offerIfWhole(solution);
    }
    generator.enter(node.decisions, node.ranges);
    if (run.stopped || run.prunes(bound)) return;
    const limits = run.limits.nested(0.2 + run.limits.elapsed / 2);
    const cutoff = run.best === undefined ? undefined : run.objective;
    const found = master.solveInteger({ ...limits, cutoff, nodeLimit: 200 });
    if (found) this.offerIfWhole(found);
  }
}

function fraction(value: number): number {
  return Math.abs(value - Math.round(value));
}
