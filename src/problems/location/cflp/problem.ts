import { total } from "../../../collections/arrays.js";
import { builtInProblem, type Facts } from "../../../framework/problem.js";
import { figure } from "../../../io/wording.js";
import { checkCpmp, cpmpFormulations, objectiveStep, siteLoads } from "../cpmp/index.js";
import { clusterFigures } from "../shared/figures.js";
import { createLocation, locationInput } from "../shared/input.js";
import { locationOptions, openingCost } from "../shared/options.js";
import { annotateLocation, describeLocation, locationSolution, locationWriters } from "../shared/output.js";
import { readLocation } from "../shared/read.js";
import { auto, autoBound, exact, lagrangeanBound } from "./auto/methods.js";
import { formats, refuseAmbiguous } from "./formats.js";
import { generators } from "./generate.js";
import { infeasibility } from "./infeasibility.js";
import { type CflpInstance, type CflpSolution, createCflp, rangeSettings } from "./instance.js";

const options = locationOptions.omit({ p: true }).extend({ openingCost, ...rangeSettings });
const input = locationInput.omit({ p: true }).extend(rangeSettings);

export const problem = builtInProblem<CflpInstance, CflpSolution, typeof options, typeof input>({
  title: "single-source capacitated facility location",
  options,
  async read(source, given, context) {
    if (given.format === undefined) refuseAmbiguous(source);
    return createCflp(await readLocation(source, given, context, formats), given);
  },
  input,
  create: (given) => createCflp(createLocation(given), given),
  describe(instance): Facts {
    const {
      openRange: { fewest },
      maxSites,
    } = instance;
    return {
      ...describeLocation({ ...instance, p: undefined }),
      ...(fewest > 1 && { minSites: fewest }),
      ...(maxSites !== undefined && { maxSites }),
    };
  },
  solution: locationSolution,
  check: checkCpmp,
  annotate: annotateLocation,
  summarize(instance, solution): Facts {
    const { medians } = solution;
    const loads = siteLoads(instance, solution);
    const sorted = Float64Array.from(medians, (site) => loads[site]).sort();
    return {
      open: medians.length,
      openingCost: total(medians.map((site) => instance.openingCosts[site])),
      loads: `${figure(sorted[0])} to ${figure(sorted[sorted.length - 1])}`,
    };
  },
  figures: (instance, { solution }) =>
    clusterFigures(instance, { assignment: solution.assignment, open: solution.medians }),
  writers: locationWriters,
  objectiveStep,
  infeasibility,
  defaultTimeLimit: ({ space }) =>
    Math.min(300, Math.max(10, Math.round(Math.sqrt(space.clientCount) / 5) * 10)),
  formulations: {
    strong: {
      ...cpmpFormulations.strong,
      summary: "The compact model with a row assign ≤ open for every pair, and one for the total capacity",
    },
    weak: { ...cpmpFormulations.weak, summary: "The compact model with the load rows alone" },
  },
  methods: { auto, exact },
  bounds: { auto: autoBound, lagrangean: lagrangeanBound },
  generators,
});
