import type { RunOptions } from "../runtime/limits.js";
import { Run, type RunSetup } from "../runtime/run.js";
import type { Report } from "../runtime/supervise.js";
import type { Team } from "../runtime/team.js";
import type { Verdict } from "./problem.js";

export interface MethodRunSetup<Solution> extends RunSetup {
  readonly team: Team;
  readonly formulation?: string;
  check(solution: Solution): Verdict;
  report(report: Report<Solution>): void;
}

/** A run as a problem's method sees it: solutions are checked, and improvements reach the user at once. */
export class MethodRun<Solution> extends Run<Solution> {
  readonly team: Team;
  /** The formulation that the user chose, if any. */
  readonly formulation: string | undefined;
  private readonly setup: MethodRunSetup<Solution>;

  /** A start given by the user is already in `best` when the method begins. */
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
  offer(solution: Solution): boolean {
    const { objective, violations } = this.setup.check(solution);
    if (violations.length > 0) throw new Error(`A method produced an infeasible solution. ${violations[0]}`);
    return this.record(solution, objective);
  }

  /** Like `offer`, for a solution that may fail the check honestly, such as one that leans on a solver's tolerances. */
  offerIfFeasible(solution: Solution): boolean {
    const { objective, violations } = this.setup.check(solution);
    return violations.length === 0 && this.record(solution, objective);
  }

  /** Whether a solution passes the checker. */
  isFeasible(solution: Solution): boolean {
    return this.setup.check(solution).violations.length === 0;
  }

  override record(solution: Solution, objective: number): boolean {
    const improved = super.record(solution, objective);
    if (improved) this.setup.report({ kind: "solution", solution, objective });
    return improved;
  }

  override tighten(bound: number): boolean {
    const improved = super.tighten(bound);
    if (improved) this.setup.report({ kind: "bound", bound });
    return improved;
  }
}
