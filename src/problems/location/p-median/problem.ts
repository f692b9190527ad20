import type { Formulations } from "../../../framework/formulation.js";
import { builtInProblem } from "../../../framework/problem.js";
import type { LocationData } from "../shared/data.js";
import { createLocation, locationInput } from "../shared/input.js";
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
import { requireP } from "../shared/validate.js";
import { generators } from "./generate.js";
import { alcma } from "./papers/alcma.js";
import { beam } from "./papers/beam.js";
import { genetic } from "./papers/genetic.js";
import { hybrid } from "./papers/hybrid.js";
import { lloyd } from "./papers/lloyd.js";

const formulations: Formulations<SitingInstance, SitingSolution> = {
  "revelle-swain": {
    summary: "A variable for each pair of client and site (ReVelle and Swain 1970)",
    size: (instance) => 3 * pairCount(instance),
    build: (instance) => buildRevelleSwain(instance),
  },
  radius,
};

const withP = (data: LocationData): LocationData => ({ ...data, p: requireP(data) });

export const problem = builtInProblem({
  ...sitingProblem,
  title: "p-median",
  options: sitingOptions,
  read: async (source, options, context) =>
    settle(withP(await readLocation(source, options, context, formats)), context.warn),
  input: locationInput.omit({ capacity: true, minLoad: true }),
  create: (input) => settle(withP(createLocation(input))),
  formulations,
  methods: { auto, exact, swap, hybrid, genetic, beam, alcma, lloyd },
  bounds: { auto: autoBound, lagrangean: lagrangeanBound },
  generators,
});
