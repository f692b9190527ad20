import { MethodRun, type MethodRunSetup } from "../../../../framework/method-run.js";
import type { RunOptions } from "../../../../runtime/limits.js";
import { alone } from "../../../../runtime/team.js";
import type { Solver } from "../../../../solvers/solver.js";
import { check } from "../check.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";

/** A run of its own for a part of another's work, which counts its iterations against a budget that can be renewed. */
export class InnerRun extends MethodRun<CpmpSolution> {
  nodeBudget = Infinity;
  private readonly outer: MethodRun<unknown>;

  /** By default it works alone and reports to nobody. */
  constructor(
    instance: CpmpInstance,
    outer: MethodRun<unknown>,
    options: RunOptions,
    setup: Partial<MethodRunSetup<CpmpSolution>> = {},
  ) {
    super(options, {
      objectiveStep: outer.objectiveStep,
      team: alone,
      check: (solution) => check(instance, solution),
      report: () => {},
      ...setup,
    });
    this.outer = outer;
  }

  override iterate(): boolean {
    return this.nodeBudget-- > 0 && super.iterate();
  }

  override loadSolver(): Promise<Solver> {
    return this.outer.loadSolver();
  }
}
