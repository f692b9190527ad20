import type { RunOptions } from "../../../run/limits.js";
import { alone } from "../../../run/team.js";
import { MethodRun } from "../../method-run.js";
import { check } from "../check.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";

/** A run of its own for a part of the work, which counts its iterations against an allowance that can be renewed. */
export class InnerRun extends MethodRun<CpmpSolution> {
  allowance = Infinity;

  constructor(instance: CpmpInstance, options: RunOptions, objectiveStep: number) {
    super(options, {
      objectiveStep,
      team: alone,
      check: (solution) => check(instance, solution),
      report: () => {},
    });
  }

  override iterate(): boolean {
    return this.allowance-- > 0 && super.iterate();
  }
}
