import { z } from "zod";
import { defineMethod } from "../../../../framework/problem.js";
import type { UpgradesInstance } from "../instance.js";
import { type Candidate, UpgradesContext, type UpgradesRun } from "../search-context.js";

export const greedy = defineMethod({
  summary:
    "Adds the median that lowers the upgraded cost most (Kuehn and Hamburger 1963; Salazar et al. 2026)",
  parameters: z.object({}),
  run(instance: UpgradesInstance, run: UpgradesRun): void {
    const context = new UpgradesContext(instance, run);
    context.offer(context.construct(1));
  },
});

export const grasp = defineMethod({
  summary: "Randomised greedy starts with best-improvement swaps (Salazar et al. 2026)",
  parameters: z.object({
    alpha: z.number().min(0).max(1).default(0.51).describe("from 0 for random starts to 1 for greedy ones"),
    starts: z.int().positive().default(100).describe("the most starts"),
    patience: z.int().positive().default(29).describe("starts in a row without a new best that end the run"),
  }),
  run(instance: UpgradesInstance, run: UpgradesRun, { alpha, starts, patience }): void {
    const context = new UpgradesContext(instance, run);
    for (let start = 0, stalled = 0; start < starts && stalled < patience && run.iterate(); start++) {
      const before = context.best;
      let current: Candidate | undefined = start === 0 && run.best ? before : context.construct(alpha);
      for (; current; current = bestSwap(context, current)) context.offer(current);
      stalled = context.best === before ? stalled + 1 : 0;
    }
    run.details.starts = run.iteration;
  },
});

function bestSwap(context: UpgradesContext, current: Candidate): Candidate | undefined {
  let best: Candidate | undefined;
  for (let place = 0; place < current.medians.length && !context.run.stopped; place++) {
    best = context.replace(current, place, best?.value) ?? best;
  }
  return best;
}
