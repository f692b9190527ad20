import type { ReadContext, Source } from "../../../io/source.js";
import type { Place } from "../../../runtime/errors.js";
import { createMarket, type MarketInput } from "./input.js";
import { createMandate } from "./mandate/input.js";
import type { MandateDraft } from "./mandate/settle.js";
import type { Market, MarketDraft } from "./market.js";
import type { MarketOptions } from "./read/options.js";
import { readMarket, requireIndex } from "./read/read.js";

interface Readers<Given, Instance> {
  read(source: Source, options: Given & MarketOptions, context: ReadContext): Promise<Instance>;
  create(input: Given & MarketInput & Parameters<typeof createMandate>[1]): Instance;
}

/** A problem's `read` and `create`. Only a fund `trades`, and so reads costs. */
export function marketReaders<Given, Instance>(
  build: (market: MarketDraft, mandate: MandateDraft, given: Given, place?: Place) => Instance,
  { trades = false } = {},
): Readers<Given, Instance> {
  return {
    async read(source, options, context): Promise<Instance> {
      const { market, mandate } = await readMarket(source, options, context, trades);
      return build(market, mandate, options, { file: source.name });
    },
    create(input): Instance {
      const market = createMarket(input);
      return build(market, createMandate(market, input), input);
    },
  };
}

/** The same for a problem that cannot do without an index. */
export function indexedReaders<Given, Instance>(
  build: (market: Market, mandate: MandateDraft, given: Given) => Instance,
  options?: { trades: boolean },
): Readers<Given, Instance> {
  return marketReaders(
    (market, mandate, given: Given, place) => build(requireIndex(market, place), mandate, given),
    options,
  );
}
