import { z } from "zod";
import { InputError } from "../../../../runtime/errors.js";
import { type MarketDraft, stockNumbers } from "../market.js";
import { givenOf, type MandateDraft, rangeFields, termFields, unknownTicker } from "./settle.js";

const stockFields = {
  ticker: z.union([z.string(), z.int()]).describe("its ticker or, without tickers, its number from 0"),
  ...rangeFields,
  groups: z.array(z.string()).optional(),
};
const groupLimits = z
  .array(z.strictObject({ group: z.string(), ...rangeFields }))
  .optional()
  .describe("the least and the greatest weight of groups of stocks");

/** What a program gives in place of the tables of limits. */
export const mandateInput = {
  stockLimits: z
    .array(z.strictObject(stockFields))
    .optional()
    .describe("stocks' own weight bounds, and their groups"),
  groupLimits,
};

/** The same for a fund, whose stocks may also have their own costs and sizes of trades. */
export const fundMandateInput = {
  stockLimits: z
    .array(z.strictObject({ ...stockFields, ...termFields }))
    .optional()
    .describe("stocks' own weight bounds, costs and sizes of trades, and their groups"),
  groupLimits,
};

export function createMandate(
  market: MarketDraft,
  { stockLimits, groupLimits }: z.output<z.ZodObject<typeof fundMandateInput>>,
): MandateDraft {
  const numbers = stockNumbers(market);
  return {
    stocks: stockLimits?.map((entry, k) => {
      const place = { file: `stockLimits[${k}]` };
      const stock = numbers.get(String(entry.ticker));
      if (stock === undefined) throw new InputError(unknownTicker(market, String(entry.ticker)), place);
      return {
        stock,
        range: givenOf(rangeFields, (name) => entry[name]),
        terms: givenOf(termFields, (name) => entry[name]),
        groups: entry.groups ?? [],
        place,
      };
    }),
    groups: groupLimits?.map(({ group, ...range }, k) => ({
      name: group,
      ...range,
      place: { file: `groupLimits[${k}]` },
    })),
  };
}
