import type { MethodRun } from "../../../../framework/method-run.js";
import type { Portfolio } from "../portfolio.js";

/** How long a phase of a method lasts. */
export interface Phase {
  /** It ends after this many steps in a row without a better solution... */
  readonly patience?: number;
  /** ...or this share of the time that is left. */
  readonly share?: number;
}

/** Shares out a run's steps among phases. Unlike `run.iterate`, using them up leaves the run open for a last solve. */
export class PhaseBudget {
  steps = 0;
  private readonly run: MethodRun<Portfolio>;

  constructor(run: MethodRun<Portfolio>) {
    this.run = run;
  }

  /** Takes steps, each of which says whether it improved. Only those that do not count towards `--iterations`. */
  async repeat(
    { patience = Infinity, share = 1 }: Phase,
    step: () => boolean | Promise<boolean>,
  ): Promise<void> {
    const { run } = this;
    const { limits } = run;
    const end = limits.repeatable ? Infinity : limits.elapsed + share * limits.remaining;
    for (let idle = 0; idle < patience && !run.stopped && limits.elapsed < end; idle++) {
      if (this.steps >= limits.iterations) return run.note("iterations");
      if (await step()) idle = -1;
      else this.steps++;
      await limits.yieldToEvents();
    }
  }
}
