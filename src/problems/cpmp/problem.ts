import { clusterFigures } from "../location/figures.js";
import { tsplibFormat } from "../location/formats/tsplib.js";
import { createLocation, locationInput } from "../location/input.js";
import { locationOptions } from "../location/options.js";
import { annotateLocation, describeLocation, locationSolution, locationWriters } from "../location/output.js";
import { commonFormats, readLocation } from "../location/read.js";
import { defineProblem, type Facts } from "../problem.js";
import { lpBound, mipMethod } from "../solver-methods.js";
import { figure } from "../wording.js";
import { check, siteLoads } from "./check.js";
import { createCpmp } from "./create.js";
import { formulations } from "./formulations/index.js";
import { generators } from "./generate.js";
import { infeasibility } from "./infeasibility.js";
import { type CpmpInstance, type CpmpSolution, objectiveStep } from "./instance.js";
import { auto, autoBound } from "./methods/auto.js";
import { exactBounds, exactMethods } from "./methods/exact-methods.js";
import { paperBounds, paperMethods } from "./methods/paper-methods.js";

const formats = [tsplibFormat, ...commonFormats];

export const problem = defineProblem<
  CpmpInstance,
  CpmpSolution,
  typeof locationOptions,
  typeof locationInput
>({
  title: "capacitated p-median",
  options: locationOptions,
  read: async (source, options, context) => createCpmp(await readLocation(source, options, context, formats)),
  input: locationInput,
  create: (input) => createCpmp(createLocation(input)),
  describe: describeLocation,
  solution: locationSolution,
  check,
  annotate: annotateLocation,
  summarize,
  figures: (instance, { solution }) =>
    clusterFigures(instance, { assignment: solution.assignment, open: solution.medians }),
  writers: locationWriters,
  objectiveStep,
  infeasibility,
  defaultTimeLimit: ({ space }) =>
    Math.min(300, Math.max(10, Math.round(Math.sqrt(space.clientCount) / 10) * 10)),
  formulations,
  methods: { auto, mip: mipMethod(formulations), ...exactMethods, ...paperMethods },
  bounds: { auto: autoBound, lp: lpBound(formulations), ...exactBounds, ...paperBounds },
  generators,
});

function summarize(instance: CpmpInstance, solution: CpmpSolution): Facts {
  const loads = siteLoads(instance, solution);
  const sorted = Float64Array.from(solution.medians, (site) => loads[site]).sort();
  return { loads: `${figure(sorted[0])} to ${figure(sorted[sorted.length - 1])}` };
}
