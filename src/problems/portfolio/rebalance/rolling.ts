import { MethodRun } from "../../../framework/method-run.js";
import type { Method } from "../../../framework/problem.js";
import { InputError } from "../../../runtime/errors.js";
import type { StopReason } from "../../../runtime/result.js";
import { alone } from "../../../runtime/team.js";
import { optimalityTolerance } from "../../../runtime/tolerances.js";
import type { Portfolio } from "../shared/portfolio.js";
import { tradingInfeasibility } from "../shared/trading/check.js";
import { checkDecision } from "./check.js";
import type { RebalanceInstance } from "./instance.js";
import { advance, decisionCount } from "./simulation.js";
import type { Decision, Rebalancing } from "./solution.js";

type DecisionMethod = Method<RebalanceInstance, Portfolio>;
type Decide = (fund: RebalanceInstance, run: MethodRun<Portfolio>) => Promise<void> | void;
/** A heuristic that should take about so many seconds, though its run allows it longer to give an answer at all. */
type Fallback = (fund: RebalanceInstance, run: MethodRun<Portfolio>, seconds: number) => Promise<void> | void;

/** The share of a simulation's time that is kept back, so that the last decisions are not cut off. */
const reserve = 0.03;
/** The first portfolio is built from nothing, and gets the time of this many later decisions. */
const firstShare = 4;
/** The share of a decision's time that is kept back for a fallback. What is not needed goes to later decisions. */
const fallbackShare = 0.4;

/**
 * A method for one decision, made to take all the decisions of a simulation as well. Where it runs out of time there,
 * `fallback` goes on from its best portfolio.
 */
export function rolling(method: DecisionMethod, fallback?: Fallback): Method<RebalanceInstance, Rebalancing> {
  return {
    ...method,
    async run(instance, run, parameters): Promise<void> {
      if (!instance.simulate) return method.run(instance, run, parameters);
      // A start or a further thread could only offer another future, and picking the best of those would be hindsight.
      if (run.best)
        throw new InputError("A simulation takes all of its decisions afresh. Leave out --start.");
      if (run.team.index === 0)
        await simulate(
          instance,
          run,
          new Decider(run, (fund, own) => method.run(fund, own, parameters), fallback),
        );
    },
  };
}

/** A bounding method, which has nothing to say of a simulation. */
export function singleDecision(method: DecisionMethod): Method<RebalanceInstance, Rebalancing> {
  return {
    ...method,
    refusal: ({ simulate }) =>
      simulate ? "A simulation has no bound. Leave out --simulate to bound its first decision." : undefined,
  };
}

async function simulate(
  instance: RebalanceInstance,
  run: MethodRun<Rebalancing>,
  decider: Decider,
): Promise<void> {
  const { limits } = run;
  const count = decisionCount(instance);
  const decisions: Decision[] = [];
  let proved = 0;
  for (let fund = instance; decisions.length < count; ) {
    const end = (reason: StopReason, cause: string): void =>
      run.halt(reason, `The simulation ends at decision ${decisions.length + 1} of ${count}. ${cause}`);
    const broke =
      fund.capital > 0 ? tradingInfeasibility(fund) : "The withdrawals exceed the fund's capital.";
    if (broke) return end(run.stoppedBy ?? "finished", broke);
    const later = count - decisions.length - 1;
    const share = decisions.length === 0 ? firstShare / (firstShare + later) : 1 / (1 + later);
    const usable = limits.remaining - (limits.repeatable ? 0 : reserve * limits.timeLimit);
    const { own, outOfTime } = await decider.decide(fund, share * usable);
    const { solution, status, stoppedBy, message } = own.result();
    if (!solution) return end(stoppedBy, message ?? "No portfolio was found within the limits.");
    if (status === "optimal") proved++;
    run.note(outOfTime ? (run.stoppedBy ?? "time-limit") : stoppedBy);
    decisions.push({ ...solution, ...(outOfTime && { outOfTime }) });
    fund = advance(fund, solution.weights).next;
  }
  Object.assign(run.details, { decisions: count, optimalDecisions: proved });
  run.offer({ weights: decisions[count - 1].weights, decisions });
}

/** Takes a simulation's decisions by a method and, where that runs out of time, by a heuristic. */
class Decider {
  private readonly run: MethodRun<Rebalancing>;
  private readonly method: Decide;
  private readonly fallback: Fallback | undefined;
  /** Seconds that the method took beyond its shares. It sits out until they are made up, or it would take them all. */
  private overrun = 0;

  constructor(run: MethodRun<Rebalancing>, method: Decide, fallback?: Fallback) {
    this.run = run;
    this.method = method;
    this.fallback = run.limits.repeatable ? undefined : fallback;
  }

  /** The run that holds the answer, after about so many seconds. */
  async decide(
    fund: RebalanceInstance,
    seconds: number,
  ): Promise<{ own: MethodRun<Portfolio> } & Pick<Decision, "outOfTime">> {
    const { run, method, fallback } = this;
    const allowed = fallback ? (1 - fallbackShare) * Math.max(0, seconds) : seconds;
    const startedAt = run.limits.elapsed;
    let own = decisionRun(fund, run, this.overrun > 0 ? 0 : allowed);
    own.offerIfFeasible({ weights: Array.from(fund.held) });
    let tried = !own.stopped;
    if (tried) await method(fund, own);
    if (fallback) this.overrun = Math.max(0, this.overrun + run.limits.elapsed - startedAt - allowed);
    // Past its deadline a run is also told to stop, and then counts as interrupted.
    if (own.stoppedBy !== "time-limit" && own.stoppedBy !== "interrupted") return { own };
    if (fallback) {
      const search = decisionRun(fund, run, run.limits.remaining / 2);
      if (own.best) search.offer(own.best);
      if (!search.stopped) {
        await fallback(fund, search, fallbackShare * seconds);
        const better = search.objective < own.objective * (1 - optimalityTolerance);
        if (search.best && (better || !tried)) return { own: search, outOfTime: "heuristic" };
      }
    }
    if (!own.best) {
      [own, tried] = [decisionRun(fund, run, run.limits.remaining / 2), true];
      await method(fund, own);
    }
    return tried ? { own } : { own, outOfTime: "skipped" };
  }
}

/** The run of one decision. It has the simulation's gap and iteration limit, and its own objective. */
function decisionRun(
  fund: RebalanceInstance,
  run: MethodRun<Rebalancing>,
  seconds: number,
): MethodRun<Portfolio> {
  const { limits, gap, seed, formulation } = run;
  return new MethodRun<Portfolio>(
    { ...limits.nested(seconds), iterations: limits.iterations, gap, seed },
    { team: alone, formulation, check: (portfolio) => checkDecision(fund, portfolio), report: () => {} },
  );
}
