import { z } from "zod";
import { builtInProblem } from "../../framework/problem.js";
import { formatCsv } from "../../io/csv.js";
import { InputError } from "../../runtime/errors.js";
import { Random } from "../../runtime/random.js";
import { auto, energyBound } from "./auto/method.js";
import { check, finishTimes, infeasibility } from "./check.js";
import { scheduleFigures } from "./figures.js";
import { formulations } from "./formulations/index.js";
import { generators, stretch, stretchFactor } from "./generate.js";
import { activityName, type Project, projectInput, schedule, validateProject } from "./instance.js";
import { readPsplib } from "./psplib.js";

export const problem = builtInProblem({
  title: "multi-mode project scheduling",
  options: z.object({
    stretch: stretchFactor
      .optional()
      .describe("lengthen a random half of the activities by about this factor"),
    stretchSeed: z.int().optional().describe("seeds the draws of --stretch; the default is 1"),
  }),
  read(source, { stretch: factor, stretchSeed }): Project {
    if (factor !== undefined) return stretch(readPsplib(source), factor, new Random(stretchSeed ?? 1));
    if (stretchSeed !== undefined)
      throw new InputError("--stretch-seed needs --stretch, such as --stretch 25.");
    return readPsplib(source);
  },
  input: projectInput,
  create: (input) => validateProject(input),
  describe: ({ activities, capacities, budgets }) => ({
    activities: activities.length,
    modes: activities.reduce((total, { modes }) => total + modes.length, 0),
    renewable: capacities.length,
    nonrenewable: budgets.length,
  }),
  solution: schedule,
  check,
  figures: (project, { solution }) => scheduleFigures(project, solution),
  writers: {
    csv: (project, solution) =>
      formatCsv([
        ["activity", "mode", "start", "finish"],
        ...finishTimes(project, solution).map((finish, k) => [
          activityName(project, k),
          solution.modes[k],
          solution.starts[k],
          finish,
        ]),
      ]),
  },
  objectiveStep: () => 1,
  infeasibility,
  defaultTimeLimit: () => 30,
  formulations,
  methods: { auto },
  bounds: { auto: energyBound },
  generators,
});
