import { InputError } from "../../runtime/errors.js";
import { type RunOptions, runOptionNames } from "../../runtime/limits.js";
import type { Result } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { optimalityTolerance, roundingTolerance } from "../../runtime/tolerances.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import { loadSolver, type SolverChoice } from "../../solvers/load.js";
import type { Outcome, Solver, Tuning } from "../../solvers/solver.js";
import { requireCount } from "../settings.js";
import type { Column, Combination, Decision, Decomposition, Prices, Pricing } from "./decomposition.js";
import { RestrictedMaster } from "./restricted-master.js";
import { Smoothing } from "./smoothing.js";

/** Limits, stabilisation and column management. */
export interface ColumnGenerationOptions extends RunOptions {
  /** What solves the master. It must give duals. The default is "highs". */
  readonly solver?: SolverChoice;
  /** The weight, from 0 (none) up to but not 1, of the best duals so far in the prices. The default, "auto", adapts it. */
  readonly smoothing?: number | "auto";
  /** Beyond this many columns, the worst in reduced cost move to a pool. The default is 2,000 and 5 for each row. */
  readonly mostColumns?: number;
  /** A pooled column is forgotten after it has failed to improve the master this many times. The default is 10. */
  readonly poolLife?: number;
  /** How the master is solved again after new columns. The default is the primal simplex method. */
  readonly algorithm?: Tuning["algorithm"];
}

export const columnGenerationOptionNames: OptionNames<ColumnGenerationOptions> = {
  ...runOptionNames,
  solver: true,
  smoothing: true,
  mostColumns: true,
  poolLife: true,
  algorithm: true,
};

/** How one node's columns are generated. */
export interface Convergence<Data> {
  /** A bound that is already known. */
  readonly bound: number;
  /** Asked before every iteration. */
  proceed(): boolean;
  /** Called after every iteration with the best bound, and with the master's solution if that is feasible. Returns true to end. */
  enough(bound: number, solution: Combination<Data> | undefined): boolean;
  /** Columns worse than this in reduced cost go when the master is crowded. */
  margin?(): number;
}

/** How one node's column generation ended. */
export interface Converged<Data> {
  /** "solved" means that the solution is optimal over all columns; "stalled" that an inexact pricer found no more. */
  readonly end: "solved" | "stalled" | "enough" | "stopped" | "infeasible" | "unbounded";
  readonly bound: number;
  /** The last solution of the master, if it was feasible. */
  readonly solution?: Combination<Data>;
  readonly outcome?: Outcome;
}

/** What an artificial column costs, in multiples of the dearest column's cost. */
const penalties = {
  /** Above nearly every dual, yet harmless to the simplex method. */
  first: 100,
  /** The factor by which it grows while artificial columns stay in use. */
  growth: 10,
  /** Those that stay in use at this price are there for good. */
  highest: 1e7,
  /** The dearest column counts as costing at least the worst objective over this. */
  columnsInWorst: 1000,
};

/** The master keeps this many columns and so many for each row: enough for a few bases, and quick to price. */
const columnLimit = { base: 2000, perRow: 5 };
const defaultPoolLife = 10;

/** The loop of column generation, for one node after another on the same master. */
export class ColumnGenerator<Data, Branch extends Decision<Data>> {
  readonly master: RestrictedMaster<Data>;
  iterations = 0;
  readonly seconds = { master: 0, pricing: 0 };
  private readonly problem: Decomposition<Data, Branch>;
  private readonly run: Run<unknown>;
  private readonly options: ColumnGenerationOptions;
  private readonly smoothing: Smoothing;
  private readonly solverName: string;
  private decisions: readonly Branch[] = [];

  constructor(
    problem: Decomposition<Data, Branch>,
    { run, solver, options }: { run: Run<unknown>; solver: Solver; options: ColumnGenerationOptions },
  ) {
    const { smoothing = "auto" } = options;
    if (smoothing !== "auto" && !(smoothing >= 0 && smoothing < 1)) {
      throw new InputError(`The smoothing must be "auto" or from 0 to below 1, not ${smoothing}.`);
    }
    requireCount("mostColumns", options.mostColumns, 0);
    requireCount("poolLife", options.poolLife, 0);
    if (!((problem.multiplicity ?? 1) > 0)) {
      throw new InputError(`The multiplicity must be positive, not ${problem.multiplicity}.`);
    }
    const { guess } = problem;
    if (guess && !(guess.width > 0 && guess.duals.length === problem.master.rowCount)) {
      throw new InputError(
        `The guess needs a positive width and ${problem.master.rowCount} duals, one for each row.`,
      );
    }
    this.problem = problem;
    this.run = run;
    this.solverName = solver.name;
    this.options = options;
    this.smoothing = new Smoothing(smoothing);
    this.master = new RestrictedMaster(solver, problem.master, problem.guess?.duals);
    try {
      this.master.add(problem.columns ?? []);
      this.restartSmoothing(true);
    } catch (error) {
      this.master.dispose();
      throw error;
    }
  }

  /** Moves to a node: the user's decisions, which the pricer sees, and any further bounds on variables. */
  enter(decisions: readonly Branch[], further: readonly Decision<Data>[]): void {
    this.decisions = decisions;
    this.master.restrict([...decisions, ...further]);
    this.restartSmoothing(decisions.length + further.length === 0);
  }

  /** Generates columns until the master is optimal over all of them, or the plan says to stop. */
  async converge(plan: Convergence<Data>): Promise<Converged<Data>> {
    const { master, run, options } = this;
    const { direction } = master;
    const keep = options.mostColumns ?? columnLimit.base + columnLimit.perRow * master.sparse.rowLower.length;
    const infeasible = { end: "infeasible", bound: direction * Infinity } as const;
    let { bound } = plan;
    master.setPenalty(Math.min(master.penalty || Infinity, this.problem.guess?.width ?? this.usualPenalty));
    for (let round = 0, lastRepair = -Infinity; plan.proceed(); round++) {
      this.iterations++;
      const outcome = this.solveMaster(options.algorithm ?? (round === 0 ? "dual" : "primal"));
      const { values, duals, status } = outcome;
      if (status === "infeasible") {
        // Artificial columns can meet every row but those of decisions.
        const found = this.decisions.some(({ row }) => row) ? await this.seekFeasibility() : "infeasible";
        if (found === "feasible" && round > lastRepair + 1) {
          lastRepair = round;
          continue;
        }
        return found === "infeasible" ? infeasible : { end: this.unfinished, bound };
      }
      if (status === "unbounded" && this.raisePenalty()) continue;
      if (status === "unbounded")
        return (await this.seekFeasibility()) === "infeasible" ? infeasible : { end: status, bound };
      if (values && !duals && status === "optimal")
        throw new InputError(
          `The solver "${this.solverName}" gives no duals, which pricing needs. Use "highs".`,
        );
      if (!values || !duals) {
        // Without a message, a search that has "finished" would pass for a complete one.
        const fault = outcome.stoppedBy === "finished" ? "The solver gave up on the master." : undefined;
        if (!run.stopped) run.halt(outcome.stoppedBy, outcome.message ?? fault);
        break;
      }
      const latest = { ...master.combination(values, duals), feasible: master.isFeasible(values) };
      const solution = latest.feasible ? latest : undefined;
      const priced = await this.price(duals, latest);
      const converged = priced.columns.length === 0 && priced.exact;
      const attained = converged ? direction * outcome.objective : -Infinity;
      bound = direction * Math.max(direction * bound, direction * priced.bound, attained);
      if (this.isBeyondWorst(bound)) return infeasible;

      const enough = plan.enough(bound, solution);
      if (priced.columns.length === 0 && solution) {
        return { end: priced.exact ? "solved" : this.unfinished, bound, solution, outcome };
      }
      if (enough) return { end: "enough", bound, solution, outcome };
      const suspect = priced.columns.length === 0 && master.penalty >= this.usualPenalty;
      if (priced.columns.length === 0 && !this.raisePenalty()) return { end: this.unfinished, bound };
      if (master.size > keep) master.retire(outcome, { margin: plan.margin?.() ?? Infinity, keep });
      if (suspect && (await this.seekFeasibility()) === "infeasible") return infeasible;
      master.add(priced.columns);
      await run.limits.yieldToEvents();
    }
    return { end: "stopped", bound };
  }

  /** The figures for a result. */
  get details(): Record<string, number> {
    const { iterations, seconds, master } = this;
    return {
      iterations,
      columns: master.generated,
      masterSeconds: seconds.master,
      pricingSeconds: seconds.pricing,
    };
  }

  private restartSmoothing(isRoot: boolean): void {
    const { stabilityCentre: centre, master } = this.problem;
    this.smoothing.restart();
    if (!isRoot || !centre) return;
    if (centre.duals.length !== master.rowCount)
      throw new InputError(`The stability centre needs ${master.rowCount} duals, one for each row.`);
    this.smoothing.observe(Float64Array.from(centre.duals), this.master.direction * centre.bound);
  }

  private get usualPenalty(): number {
    return penalties.first * (this.master.scale || 1);
  }

  /** Why there are no more columns, where that proves nothing. */
  private get unfinished(): "stopped" | "stalled" {
    return this.run.limits.expired ? "stopped" : "stalled";
  }

  /** Farkas pricing: adds columns that break the master's proof of infeasibility, until there is no proof or no column. */
  private async seekFeasibility(): Promise<"feasible" | "infeasible" | "unknown"> {
    const { master, run, problem } = this;
    while (problem.priceFarkas && !run.limits.expired) {
      const tuning = { presolve: false, algorithm: "dual" } as const;
      const { status, dualRay } = master.solveWithoutArtificials({
        ...run.limits.nested(),
        tuning,
        rays: true,
      });
      if (status === "optimal" || status === "unbounded") return "feasible";
      if (!dualRay) break;
      const reducedCost = (column: Column<Data>): number => master.reducedCost(column, dualRay, 0);
      const none = { ...master.combine([], new Float64Array(master.sparse.cost.length)), feasible: false };
      const { columns, exact } = await this.ask("priceFarkas", { duals: dualRay, reducedCost, master: none });
      const helpful = columns.filter((column) => master.direction * reducedCost(column) < -roundingTolerance);
      if (master.add(helpful) === 0) return exact ? "infeasible" : "unknown";
      await run.limits.yieldToEvents();
    }
    return "unknown";
  }

  /** Calls one of the user's pricers, and checks its answer. */
  private async ask(
    pricer: "price" | "priceFarkas",
    prices: Pick<Prices<Data>, "duals" | "reducedCost" | "master">,
  ): Promise<Pricing<Data>> {
    const { master, run, decisions } = this;
    const began = run.limits.elapsed;
    const pricing = await this.problem[pricer]?.({
      ...prices,
      dual: ({ row }) => prices.duals[row],
      decisionDual: (decision) => master.decisionDual(decision, prices.duals),
      decisions,
    });
    this.seconds.pricing += run.limits.elapsed - began;
    if (!Array.isArray(pricing?.columns) || typeof pricing.exact !== "boolean") {
      throw new InputError("The pricer must return { columns, exact }, with exact true or false.");
    }
    if (Number.isNaN(pricing.bound))
      throw new InputError("The pricer gave the bound NaN. Leave `bound` out where none is known.");
    for (const column of pricing.columns) master.check(column);
    return pricing;
  }

  private solveMaster(algorithm: Tuning["algorithm"]): Outcome {
    const { limits } = this.run;
    const began = limits.elapsed;
    const outcome = this.master.solve({ ...limits.nested(), tuning: { presolve: false, algorithm } });
    this.seconds.master += limits.elapsed - began;
    return outcome;
  }

  private raisePenalty(): boolean {
    const { master } = this;
    // Until a column has been worth adding, costs could be of any size.
    const yardstick =
      Math.max(master.scale, Math.abs(this.problem.worstObjective ?? 0) / penalties.columnsInWorst) ||
      penalties.highest;
    if (master.penalty >= penalties.highest * yardstick) return false;
    master.setPenalty(penalties.growth * master.penalty);
    return true;
  }

  private isBeyondWorst(bound: number): boolean {
    const { direction } = this.master;
    const { worstObjective = direction * Infinity } = this.problem;
    const slack = 10 * optimalityTolerance * (1 + Math.abs(worstObjective));
    return direction * bound === Infinity || direction * (bound - worstObjective) > slack;
  }

  /** New columns that improve the master, from the pool and the pricer. There are none only at the master's own duals. */
  private async price(
    duals: Float64Array,
    latest: Prices<Data>["master"],
  ): Promise<{ columns: Column<Data>[]; exact: boolean; bound: number }> {
    const { master, smoothing, run } = this;
    const { direction } = master;
    const improves = (column: Column<Data>): boolean =>
      direction * master.reducedCost(column, duals) < -roundingTolerance * Math.abs(column.cost) &&
      !master.has(column);
    const recalled = master.recall(improves, this.options.poolLife ?? defaultPoolLife);
    let best = -Infinity;
    for (let misses = 0; ; misses++) {
      const prices = smoothing.prices(duals, misses);
      const reducedCost = (column: Column<Data>): number => master.reducedCost(column, prices);
      const pricing = await this.ask("price", { duals: prices, reducedCost, master: latest });
      const { value, subgradient } = this.lagrangean(prices, pricing.columns);
      const bound = Math.max(
        pricing.exact ? value : -Infinity,
        direction * (pricing.bound ?? -direction * Infinity),
      );
      const slope = pricing.slack
        ? Float64Array.from(pricing.slack, (each) => direction * each)
        : Number.isFinite(value) && subgradient;
      if (misses === 0 && slope) smoothing.adjust(duals, slope);
      smoothing.observe(prices, bound);
      best = Math.max(best, bound);
      const columns = [...recalled, ...pricing.columns.filter(improves)];
      if (columns.length > 0) columns.push(...(pricing.spare ?? []));
      if (columns.length > 0 || prices === duals)
        return { columns, exact: pricing.exact, bound: direction * best };
      if (run.limits.expired) return { columns, exact: false, bound: direction * best };
    }
  }

  /** The Lagrangean if these are the best columns, with its subgradient, both as for a minimisation. */
  private lagrangean(
    prices: Float64Array,
    columns: readonly Column<Data>[],
  ): { value: number; subgradient: Float64Array } {
    const { master } = this;
    const { direction } = master;
    const { multiplicity = Infinity } = this.problem;
    const best = new Map<Column<Data>["block"], { column: Column<Data>; reduced: number }>();
    for (const column of columns) {
      const reduced = direction * master.reducedCost(column, prices);
      if (reduced < (best.get(column.block)?.reduced ?? 0)) best.set(column.block, { column, reduced });
    }
    const slack = new Float64Array(prices.length);
    let value = direction * master.lagrangean(prices, slack);
    for (const { column, reduced } of best.values()) {
      value += multiplicity * reduced;
      master.forEachEntry(column, (row, coefficient) => {
        slack[row] -= multiplicity * coefficient;
      });
    }
    return { value, subgradient: slack.map((each) => direction * each) };
  }
}

/** Solves the linear relaxation of a master over all of the columns that its pricer can make. An iteration is one solve. */
export async function generateColumns<Data, Branch extends Decision<Data>>(
  problem: Decomposition<Data, Branch>,
  options: ColumnGenerationOptions = {},
): Promise<Result<Combination<Data>>> {
  warnOfUnknownOptions("generateColumns", options, columnGenerationOptionNames);
  const run = new Run<Combination<Data>>(options, { sense: problem.master.owner.sense });
  const generator = new ColumnGenerator(problem, {
    run,
    solver: await loadSolver(options.solver),
    options,
  });
  try {
    const { end, solution } = await generator.converge({
      bound: run.bound,
      proceed: () => run.iterate(),
      enough(bound, latest): boolean {
        if (latest) run.record(latest, latest.objective);
        run.tighten(bound);
        return run.stopped;
      },
    });
    if (end === "infeasible") run.prove(end, "No columns can satisfy the master's rows.");
    else if (
      end === "unbounded" &&
      generator.master.solveWithoutArtificials(run.limits.nested()).status === end
    )
      run.prove(end, "The master's objective has no limit.");
    else if (end === "unbounded")
      run.note("finished", "The master is unbounded or infeasible. Give its variables finite bounds.");
    else if (end === "stalled") run.note("finished", solution ? inexactPricer : noFeasibleColumns);
    else if (end === "solved") {
      // An earlier solution may be as good, but only the last has the optimal duals.
      run.best = solution;
      run.tighten(run.objective);
    }
    Object.assign(run.details, generator.details);
    return run.result();
  } finally {
    generator.master.dispose();
  }
}

export const noFeasibleColumns =
  "The pricer found no columns that satisfy the master's rows. With an exact pricer, worstObjective turns this into a proof.";

export const inexactPricer = "The pricer is not exact, so its columns prove nothing.";
