import { z } from "zod";
import { InputError } from "../../../runtime/errors.js";
import {
  fraction,
  limitOptions,
  settleLimits,
  usualHoldings,
  usualHoldingsInWords,
} from "../shared/limits.js";
import {
  limitsWeights,
  type MandateDraft,
  maxTurnoverOption,
  settleMandate,
} from "../shared/mandate/settle.js";
import type { Market } from "../shared/market.js";
import { type Fund, settleCapital, settleTerms, tradingOptions } from "../shared/trading/fund.js";

const weightDefaults = { minWeight: 0.01, maxWeight: 0.1 };
const tradingDefaults = { capital: 100, fixedCost: 0.012, minTrade: 0.01, maxTrade: 0.1 };
const usualCostBudget = 0.015;

export const settings = z.object({
  objective: z
    .enum(["new", "val", "ret"])
    .default("new")
    .describe("new: the shape of the values, and the capital left out; val: the values; ret: the returns"),
  setting: z
    .enum(["nr-sf", "r-sf", "r-ef"])
    .optional()
    .describe(
      "r limits the holdings and nr does not; the fund pays its costs under sf, an outside account under ef " +
        "(default: nr-sf, unless limits are given)",
    ),
  simulate: z
    .boolean()
    .default(false)
    .describe("decide again on every date after the window, and score the fund"),
  flows: z
    .array(z.number())
    .optional()
    .describe("for a simulation, the money paid in on each date after the window, such as 0,0,100,-50"),
  ...limitOptions({ holdings: usualHoldingsInWords, ...weightDefaults }),
  ...tradingOptions(tradingDefaults),
  costBudget: fraction()
    .optional()
    .describe(`the outside account of r-ef, as a share of the capital (default: ${usualCostBudget})`),
  maxTurnover: maxTurnoverOption,
});
type Settings = z.output<typeof settings>;

/** One decision of a fund or, in a simulation, the first of many. */
export interface RebalanceInstance extends Fund {
  readonly returns: "simple";
  readonly criterion: Settings["objective"];
  readonly setting: NonNullable<Settings["setting"]>;
  readonly simulate: boolean;
}

export function createRebalance(market: Market, mandate: MandateDraft, given: Settings): RebalanceInstance {
  const { objective: criterion, simulate, interest } = given;
  const limited =
    limitsWeights(mandate) ||
    (["holdings", "minHoldings", "minWeight", "maxWeight"] as const).some(
      (name) => given[name] !== undefined,
    );
  const setting = given.setting ?? (given.costBudget !== undefined ? "r-ef" : limited ? "r-sf" : "nr-sf");
  if (setting === "nr-sf" && limited) {
    throw new InputError(
      "Setting nr-sf limits neither holdings nor weights. Leave out those limits, or use r-sf.",
    );
  }
  if (setting !== "r-ef" && given.costBudget !== undefined) {
    throw new InputError(
      "Only setting r-ef has an outside account. Leave out --cost-budget, or use that setting.",
    );
  }
  if (simulate && market.window === market.length) {
    throw new InputError("A simulation needs dates after the window. Give --window or --horizon.");
  }
  const restricted = setting !== "nr-sf";
  const terms = settleTerms({
    ...given,
    minTrade: given.minTrade ?? (restricted ? 0 : tradingDefaults.minTrade),
  });
  const limits = restricted
    ? settleLimits(given, { holdings: usualHoldings(market.stocks), ...weightDefaults })
    : undefined;
  return {
    market: { ...market, flows: given.flows ? flowsOf(market, given) : market.flows },
    ...settleCapital(market, given, tradingDefaults.capital),
    terms,
    limits,
    ...settleMandate(market, mandate, { limits, terms, maxTurnover: given.maxTurnover }),
    costBudget: setting === "r-ef" ? (given.costBudget ?? usualCostBudget) : undefined,
    selfFinancing: setting !== "r-ef",
    interest,
    returns: "simple",
    criterion,
    setting,
    simulate,
  };
}

function flowsOf({ window, length }: Market, { flows = [], simulate }: Settings): Float64Array {
  if (!simulate)
    throw new InputError("--flows belongs to a simulation. Give --simulate, or use --cash for one decision.");
  if (window + flows.length > length) {
    throw new InputError(
      `There are ${flows.length} flows, but only ${length - window} dates after the window.`,
    );
  }
  const all = new Float64Array(length);
  all.set(flows, window);
  return all;
}
