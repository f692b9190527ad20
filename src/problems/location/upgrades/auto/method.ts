import { z } from "zod";
import { defineMethod } from "../../../../framework/problem.js";
import type { UpgradesInstance } from "../instance.js";
import { type Candidate, UpgradesContext, type UpgradesRun } from "../search-context.js";
import { MedianTree } from "./median-tree.js";

const tuning = {
  /** The descents of a round. */
  roundLength: 20,
  /** A kick replaces up to this many medians, and its outcome is kept if it is worse by a random share up to the threshold. */
  largestKick: 4,
  threshold: 0.02,
  /** The proof's work for each unit of the search's. It grows with each round that finds nothing better. */
  proofShare: { perRound: 0.5, most: 10 },
};

export const auto = defineMethod({
  summary: "Iterated local search, with a Lagrangean branch and bound beside it",
  parameters: z.object({}),
  parallel: true,
  async run(instance: UpgradesInstance, run: UpgradesRun): Promise<void> {
    const context = new UpgradesContext(instance, run);
    const { evaluator } = context;
    const { team } = run;
    let current = descend(context, run.best ? context.best : context.construct(1));
    const tree = team.index === 0 && !run.stopped ? new MedianTree(context) : undefined;
    for (let stalled = 1; run.iterate(); stalled++) {
      const [before, work] = [context.best, evaluator.work];
      for (let kick = 0; kick < tuning.roundLength && !run.stopped; kick++) {
        const next = descend(context, shake(context, current));
        if (next.value < current.value * (1 + tuning.threshold * run.random.next())) current = next;
      }
      for (const found of run.exchange(context.best)) context.offer(found);
      if (context.best !== before) stalled = 0;
      const { perRound, most } = tuning.proofShare;
      await tree?.advance(Math.min(most, perRound * stalled) * (evaluator.work - work));
      await run.limits.yieldToEvents();
    }
  },
});

/** Replaces one median after another by the best there is, until none changes. */
function descend(context: UpgradesContext, start: Candidate): Candidate {
  const { length } = start.medians;
  let current = start;
  for (let place = 0, idle = 0; idle < length && !context.run.limits.expired; place = (place + 1) % length) {
    const next = context.replace(current, place);
    idle = next ? 1 : idle + 1;
    current = next ?? current;
  }
  context.offer(current);
  return current;
}

/** Replaces a few medians at random. They come last, so that a descent adapts the others before it can undo this. */
function shake(context: UpgradesContext, { medians }: Candidate): Candidate {
  const { random } = context.run;
  const entering = random
    .shuffle(context.others(medians))
    .slice(0, random.integer(1, Math.min(medians.length, tuning.largestKick)));
  return context.evaluate([...random.shuffle([...medians]).slice(entering.length), ...entering]);
}
