import { clusterSize } from "../../size.js";
import { classicMethod } from "../classic-method.js";
import { Allocation } from "../parts/allocation.js";
import type { HeuristicContext } from "../parts/context.js";
import { assignInOrder } from "../parts/greedy.js";
import { randomMedians, recentre } from "../parts/medians.js";
import { Phases } from "../subsolvers/phases.js";
import { regionOf } from "../subsolvers/region.js";
import { chooseSubsolver } from "../subsolvers/subsolver.js";
import { type IrmaSettings, irmaParameters } from "./parameters.js";
import { optimizePartially } from "./partial-optimization.js";
import { findAnySolution, solveReduced } from "./reduced-model.js";

/** The paper's defaults. It takes a wider α up to so many clients, and R2 only beyond them and with larger clusters. */
const smallInstance = 500;
const smallCluster = 10;
const usualAlpha = { small: 2.4, large: 2 };
/** Its τ, the time for the reduced model. */
const secondsPerClient = 0.7;

/** The shares of the time that is left which the first two phases may take. */
const shares = {
  construction: 0.1,
  /** The paper's 0.7 n seconds are most of its run. Here regions gain more in that time, unless the instance is small. */
  reducedModel: { small: 0.5, large: 0.25 },
};

export const irma = classicMethod({
  summary: "Size reduction of the compact model, then of regions (Stefanello, de Araújo and Müller 2015)",
  parameters: irmaParameters,
  amongClients: true,
  async run(context, given) {
    const { run, clientCount, instance } = context;
    const subsolver = chooseSubsolver(given);
    const log = new Phases(run, context, subsolver);
    const r2 = given.r2 ?? (clientCount > smallInstance && clusterSize(instance) > smallCluster);
    const alpha = given.alpha ?? (clientCount <= smallInstance ? usualAlpha.small : usualAlpha.large);
    const chosen = { ...given, alpha, r2, subsolver, log };
    log.begin("construction");
    await construct(context, given.rounds);
    if (given.phases > 1) await improve(context, chosen);
    log.end();
  },
});

async function improve(context: HeuristicContext, parameters: IrmaSettings): Promise<void> {
  const { run, clientCount } = context;
  const { log, phases, tau = secondsPerClient * clientCount } = parameters;
  if (!context.best) await findAnySolution(context, parameters);
  if (!context.best) return;

  log.begin("reduced model");
  const share = phases === 2 ? 1 : shares.reducedModel[clientCount <= smallInstance ? "small" : "large"];
  const seconds = Math.min(tau, share * run.limits.remaining);
  const whole = regionOf(context.best, context.best.solution.medians);
  const reduced = await solveReduced(context, context.best, whole, { ...parameters, seconds, gap: 0 });
  if (phases === 2 || (reduced?.solved && !parameters.r2) || run.stopped) return;

  log.begin("regions");
  await optimizePartially(context, context.best, parameters);
}

/** Phase 1: the heuristic of Mulvey and Beck with the clients in random order. */
async function construct(context: HeuristicContext, rounds: number): Promise<void> {
  const { run } = context;
  const deadline = run.limits.repeatable
    ? Infinity
    : run.limits.elapsed + shares.construction * run.limits.remaining;
  let medians = context.best?.solution.medians ?? randomMedians(context);
  for (
    let round = 0;
    round < rounds && !run.stopped && !(context.best && run.limits.elapsed > deadline);
    round++
  ) {
    const assigned = assignInOrder(new Allocation(context, medians), "random").plan();
    const plan = assigned && recentre(context, assigned);
    context.keep(plan);
    medians = plan?.solution.medians ?? randomMedians(context);
    await run.limits.yieldToEvents();
  }
}
