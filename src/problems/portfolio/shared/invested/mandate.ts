import { InputError } from "../../../../runtime/errors.js";
import { sideInput } from "../input.js";
import type { HoldingLimits } from "../limits.js";
import { mandateInput } from "../mandate/input.js";
import { type MandateDraft, maxTurnoverOption, settleMandate } from "../mandate/settle.js";
import type { MarketDraft } from "../market.js";
import { mandateTables } from "../read/options.js";
import { settleCapital } from "../trading/fund.js";
import type { InvestedInstance } from "./instance.js";

/** The options of a mandate on the command line, and what a program gives in their place. */
export const investedOptions = { maxTurnover: maxTurnoverOption, ...mandateTables };
export const investedInput = { maxTurnover: maxTurnoverOption, current: sideInput.current, ...mandateInput };

export interface MandateSettings {
  readonly maxTurnover?: number;
  /** A table's path, or a program's units. The market has their contents. */
  readonly current?: unknown;
}

/** The rules of a fully invested problem. Current holdings matter to it only under a limit on turnover. */
export function investedLimits(
  market: MarketDraft,
  limits: HoldingLimits,
  draft: MandateDraft,
  { maxTurnover, current }: MandateSettings,
): Pick<InvestedInstance, "limits" | "mandate" | "held"> {
  const rules = { limits, ...settleMandate(market, draft, { limits, maxTurnover }) };
  if (maxTurnover === undefined) {
    if (current === undefined) return rules;
    throw new InputError(
      "Without costs, --current matters only to a limit on turnover. Give --max-turnover, or leave it out.",
    );
  }
  if (!market.current)
    throw new InputError("--max-turnover needs the holdings to start from. Give --current.");
  return { ...rules, held: settleCapital(market, {}, 1).held };
}
