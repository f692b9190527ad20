import { MethodRun } from "../../../../framework/method-run.js";
import type { RunOptions } from "../../../../runtime/limits.js";
import { alone } from "../../../../runtime/team.js";
import { check } from "../check.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";

/** A run of its own for a part of the work, which counts its iterations against a node budget that can be renewed. */
export class InnerRun extends MethodRun<CpmpSolution> {
  nodeBudget = Infinity;

  constructor(instance: CpmpInstance, options: RunOptions, objectiveStep: number) {
    super(options, {
      objectiveStep,
      team: alone,
      check: (solution) => check(instance, solution),
      report: () => {},
    });
  }

  override iterate(): boolean {
    return this.nodeBudget-- > 0 && super.iterate();
  }
}
