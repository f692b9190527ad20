import { InputError } from "../runtime/errors.js";
import type { RunOptions } from "../runtime/limits.js";
import { FalseClaim, Run, type RunSetup } from "../runtime/run.js";
import type { Report } from "../runtime/supervise.js";
import type { Team } from "../runtime/team.js";
import { loadSolver, type SolverChoice } from "../solvers/load.js";
import type { Solver, Tuning } from "../solvers/solver.js";
import { withDefaults } from "../solvers/with-defaults.js";
import type { Verdict } from "./verdict.js";

export interface MethodRunSetup<Solution> extends RunSetup {
  readonly team: Team;
  readonly formulation?: string;
  readonly solver?: SolverChoice;
  onLog?(line: string): void;
  /** Gives a copy of what a user's method offers, and refuses what is not a solution at all. */
  accept?(solution: Solution): Solution;
  check(solution: Solution): Verdict;
  report(report: Report<Solution>): void;
}

/**
 * A run as a problem's method sees it: solutions are checked, and improvements reach the user at once. A start given by
 * the user is already in `best` when the method begins.
 */
export class MethodRun<Solution> extends Run<Solution> {
  /** The threads that run this method, and which of them this is. */
  readonly team: Team;
  /** The formulation that the user chose, if any. */
  readonly formulation: string | undefined;
  /** @internal */
  usedSolver = false;
  /** @internal Why `offerIfFeasible` last passed a solution over. */
  lastViolation: string | undefined;
  /** @internal Hints for every solve by the solver that `loadSolver` gives. */
  tuning: Tuning = {};
  private readonly setup: MethodRunSetup<Solution>;

  /** @internal */
  constructor(options: RunOptions, setup: MethodRunSetup<Solution>) {
    super(options, setup);
    this.setup = setup;
    this.team = setup.team;
    this.formulation = setup.formulation;
  }

  /**
   * Checks a solution and keeps it if it is the best so far. An infeasible one is a fault of the method. This costs a
   * pass over the instance, so a hot loop offers only improvements, and only now and then.
   */
  offer(offered: Solution): boolean {
    const solution = this.setup.accept?.(offered) ?? offered;
    const { objective, violations } = this.setup.check(solution);
    if (violations.length > 0)
      throw new FalseClaim(`A method produced an infeasible solution. ${violations[0]}`);
    return this.record(solution, objective);
  }

  /** Like `offer`, for a solution that may fail the check honestly, such as one that leans on a solver's tolerances. */
  offerIfFeasible(offered: Solution): boolean {
    const solution = this.setup.accept?.(offered) ?? offered;
    const { objective, violations } = this.setup.check(solution);
    this.lastViolation = violations[0] ?? this.lastViolation;
    return violations.length === 0 && this.record(solution, objective);
  }

  /** The checker's finding on a solution, which is not kept. */
  check(solution: Solution): Verdict {
    return this.setup.check(this.setup.accept?.(solution) ?? solution);
  }

  /** Whether a solution passes the checker. */
  isFeasible(solution: Solution): boolean {
    return this.check(solution).violations.length === 0;
  }

  /** The solver that the user chose, which by default is HiGHS. */
  async loadSolver(): Promise<Solver> {
    this.usedSolver = true;
    const solver = await loadSolver(this.setup.solver);
    const { tuning } = this;
    const { onLog } = this.setup;
    return onLog || Object.keys(tuning).length > 0 ? withDefaults(solver, { onLog, tuning }) : solver;
  }

  /**
   * Sends plain data to the method's other threads, and returns what they have sent, never its own. `undefined` is
   * no message. In a repeatable run this waits for each of them, so every thread must call it in every round.
   */
  exchange<Message>(message: Message | undefined): Message[] {
    const { team } = this;
    if (this.limits.repeatable) {
      // Threads that have ended are left out, so a message's place in the list does not say whose it is.
      const all = team.exchange({ sender: team.index, message });
      return all.flatMap((each) =>
        each.sender === team.index || each.message === undefined ? [] : [each.message],
      );
    }
    if (message !== undefined) team.send(message);
    return team.receive<Message>();
  }

  /**
   * Gives this thread's best solution and bound to the others and takes theirs. In a repeatable run this is how
   * threads learn that one has closed the gap, so call it last in a round.
   */
  shareBest(): void {
    for (const { best, bound } of this.exchange({ best: this.best, bound: this.bound })) {
      if (best !== undefined) this.offer(best);
      this.tighten(bound);
    }
  }

  /** @internal */
  override record(solution: Solution, objective: number): boolean {
    const improved = super.record(solution, objective);
    if (improved) this.setup.report({ kind: "solution", solution, objective });
    return improved;
  }

  /** Ends the run with a proof that there is no solution, or no best one. `message` says why. */
  override prove(status: "infeasible" | "unbounded", message?: string): void {
    if (status !== "infeasible" && status !== "unbounded")
      throw new InputError(
        'run.prove takes "infeasible" or "unbounded". To claim an optimum, call run.tighten(run.objective).',
      );
    super.prove(status, message);
  }

  /** @internal Puts a fuller statement of the best solution in its place. */
  replaceBest(solution: Solution): void {
    this.best = solution;
    this.setup.report({ kind: "restated", solution, objective: this.objective });
  }

  /** Reports a bound that holds for the whole problem. Returns whether it is the strongest so far. */
  override tighten(bound: number): boolean {
    const improved = super.tighten(bound);
    if (improved) this.setup.report({ kind: "bound", bound });
    return improved;
  }
}
