import type { Formulations } from "../../../framework/formulation.js";
import { builtInProblem } from "../../../framework/problem.js";
import type { LocationData } from "../shared/data.js";
import { createLocation, locationInput } from "../shared/input.js";
import { openingCost } from "../shared/options.js";
import { readLocation } from "../shared/read.js";
import { auto, autoBound, exact, lagrangeanBound } from "../shared/uncapacitated/auto/methods.js";
import { pairCount, radius, sitingOptions, sitingProblem } from "../shared/uncapacitated/descriptor.js";
import { buildRevelleSwain } from "../shared/uncapacitated/formulations/revelle-swain.js";
import {
  formats,
  type SitingInstance,
  type SitingSolution,
  settle,
} from "../shared/uncapacitated/instance.js";
import { swap } from "../shared/uncapacitated/swap/method.js";
import { requireOpeningCosts } from "../shared/validate.js";
import { generators } from "./generate.js";
import { dropAddSwap } from "./papers/drop-add-swap.js";

const formulations: Formulations<SitingInstance, SitingSolution> = {
  strong: {
    summary: "A row assign ≤ open for every pair (Balinski 1965)",
    size: (instance) => 3 * pairCount(instance),
    build: (instance) => buildRevelleSwain(instance),
  },
  weak: {
    summary: "One row for each site, which sums its pairs (Efroymson and Ray 1966)",
    size: (instance) => 2 * pairCount(instance),
    build: (instance) => buildRevelleSwain(instance, true),
  },
  radius,
};

export const problem = builtInProblem({
  ...sitingProblem,
  title: "uncapacitated facility location",
  options: sitingOptions.omit({ p: true }).extend({ openingCost }),
  read: async (source, options, context) =>
    settle(withCosts(await readLocation(source, options, context, formats)), context.warn),
  input: locationInput.omit({ p: true, capacity: true, minLoad: true }),
  create: (input) => settle(withCosts(createLocation(input))),
  formulations,
  methods: { auto, exact, swap, "drop-add-swap": dropAddSwap },
  bounds: { auto: autoBound, lagrangean: lagrangeanBound },
  generators,
});

/** Opening costs decide how many sites open, so a p in the file has no say. */
function withCosts(data: LocationData): LocationData {
  return { ...data, openingCosts: requireOpeningCosts(data, "p-median"), p: undefined };
}
