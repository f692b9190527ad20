import { MethodRun } from "../../../framework/method-run.js";
import type { Method } from "../../../framework/problem.js";
import { InputError } from "../../../runtime/errors.js";
import { alone } from "../../../runtime/team.js";
import type { Portfolio } from "../shared/portfolio.js";
import { tradingInfeasibility } from "../shared/trading/check.js";
import { checkDecision } from "./check.js";
import type { RebalanceInstance } from "./instance.js";
import { advance, decisionCount } from "./simulation.js";
import type { Rebalancing } from "./solution.js";

type DecisionMethod = Method<RebalanceInstance, Portfolio>;

/** The share of a simulation's time that is kept back, so that the last decisions are not cut off. */
const reserve = 0.03;
/** The first portfolio is built from nothing, and gets the time of this many later decisions. */
const firstShare = 4;

/** A method for one decision, made to take all the decisions of a simulation as well. */
export function rolling(method: DecisionMethod): Method<RebalanceInstance, Rebalancing> {
  return {
    ...method,
    async run(instance, run, parameters): Promise<void> {
      if (!instance.simulate) return method.run(instance, run, parameters);
      // A start or a further thread could only offer another future, and picking the best of those would be hindsight.
      if (run.best)
        throw new InputError("A simulation takes all of its decisions afresh. Leave out --start.");
      if (run.team.index === 0)
        await simulate(instance, run, (fund, own) => method.run(fund, own, parameters));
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
  decide: (fund: RebalanceInstance, run: MethodRun<Portfolio>) => Promise<void> | void,
): Promise<void> {
  const { limits } = run;
  const count = decisionCount(instance);
  const decisions: Portfolio[] = [];
  let proved = 0;
  for (let fund = instance; decisions.length < count; ) {
    const broke =
      fund.capital > 0 ? tradingInfeasibility(fund) : "The withdrawals exceed the fund's capital.";
    const later = count - decisions.length - 1;
    const share = decisions.length === 0 ? firstShare / (firstShare + later) : 1 / (1 + later);
    const usable = limits.remaining - (limits.repeatable ? 0 : reserve * limits.timeLimit);
    let own = decisionRun(fund, run, share * usable);
    if (!broke) {
      own.offerIfFeasible({ weights: Array.from(fund.held) });
      if (!own.stopped) await decide(fund, own);
      if (!own.best && own.stoppedBy === "time-limit") {
        own = decisionRun(fund, run, limits.remaining / 2);
        await decide(fund, own);
      }
    }
    const { solution, status, stoppedBy, message } = own.result();
    if (!solution) {
      const cause = broke ?? message ?? "No portfolio was found within the limits.";
      return run.halt(
        stoppedBy,
        `The simulation ends at decision ${decisions.length + 1} of ${count}. ${cause}`,
      );
    }
    if (status === "optimal") proved++;
    run.note(stoppedBy);
    decisions.push(solution);
    fund = advance(fund, solution.weights).next;
  }
  Object.assign(run.details, { decisions: count, optimalDecisions: proved });
  run.offer({ weights: decisions[count - 1].weights, decisions });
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
