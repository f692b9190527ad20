import { builtInProblem, type Facts } from "../../../framework/problem.js";
import { figure } from "../../../io/wording.js";
import { clusterFigures } from "../shared/figures.js";
import { tsplibFormat } from "../shared/formats/tsplib.js";
import { createLocation, locationInput } from "../shared/input.js";
import { locationOptions } from "../shared/options.js";
import { annotateLocation, describeLocation, locationSolution, locationWriters } from "../shared/output.js";
import { commonFormats, readLocation } from "../shared/read.js";
import { exact } from "./auto/exact-method.js";
import { auto, autoBound } from "./auto/method.js";
import { check, siteLoads } from "./check.js";
import { createCpmp } from "./create.js";
import { formulations } from "./formulations/index.js";
import { generators } from "./generate.js";
import { infeasibility } from "./infeasibility.js";
import { type CpmpInstance, type CpmpSolution, objectiveStep } from "./instance.js";
import { paperBounds, paperMethods } from "./papers/paper-methods.js";

const formats = [tsplibFormat, ...commonFormats];

export const problem = builtInProblem<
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
  defaultTimeLimit,
  formulations,
  methods: { auto, exact, ...paperMethods },
  bounds: { auto: autoBound, ...paperBounds },
  generators,
});

/** The root of the number of clients, in round tens of seconds, from ten seconds to five minutes. */
function defaultTimeLimit({ space }: CpmpInstance): number {
  return Math.min(300, Math.max(10, Math.round(Math.sqrt(space.clientCount) / 10) * 10));
}

function summarize(instance: CpmpInstance, solution: CpmpSolution): Facts {
  const loads = siteLoads(instance, solution);
  const sorted = Float64Array.from(solution.medians, (site) => loads[site]).sort();
  return { loads: `${figure(sorted[0])} to ${figure(sorted[sorted.length - 1])}` };
}
