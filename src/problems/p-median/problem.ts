import type { Formulations } from "../formulation.js";
import type { LocationData } from "../location/data.js";
import { createLocation, locationInput } from "../location/input.js";
import { readLocation } from "../location/read.js";
import { requireP } from "../location/validate.js";
import { defineProblem } from "../problem.js";
import { lpBound, mipMethod } from "../solver-methods.js";
import { pairCount, radius, sitingOptions, sitingProblem } from "../uncapacitated/descriptor.js";
import { formats, type SitingInstance, type SitingSolution, settle } from "../uncapacitated/instance.js";
import { auto, autoBound, exact, lagrangeanBound } from "../uncapacitated/methods.js";
import { swap } from "../uncapacitated/swap-method.js";
import { buildRevelleSwain } from "./formulations/revelle-swain.js";
import { generators } from "./generate.js";
import { alcma } from "./methods/alcma.js";
import { beam } from "./methods/beam.js";
import { genetic } from "./methods/genetic.js";
import { hybrid } from "./methods/hybrid.js";
import { lloyd } from "./methods/lloyd.js";

const formulations: Formulations<SitingInstance, SitingSolution> = {
  "revelle-swain": {
    summary: "A variable for each pair of client and site (ReVelle and Swain 1970)",
    size: (instance) => 3 * pairCount(instance),
    build: (instance) => buildRevelleSwain(instance),
  },
  radius,
};

const withP = (data: LocationData): LocationData => ({ ...data, p: requireP(data) });

export const problem = defineProblem({
  ...sitingProblem,
  title: "p-median",
  options: sitingOptions,
  read: async (source, options, context) =>
    settle(withP(await readLocation(source, options, context, formats)), context.warn),
  input: locationInput.omit({ capacity: true, minLoad: true }),
  create: (input) => settle(withP(createLocation(input))),
  formulations,
  methods: { auto, exact, mip: mipMethod(formulations), swap, hybrid, genetic, beam, alcma, lloyd },
  bounds: { auto: autoBound, lp: lpBound(formulations), lagrangean: lagrangeanBound },
  generators,
});
