import { defineProblem } from "matheur";
import { formatCsv } from "matheur/io";
import { auto, lagrangean } from "./auto/method.js";
import { check, infeasibility, loadsOf } from "./check.js";
import { standardModel } from "./formulations.js";
import { standard } from "./generate.js";
import { createGap, gapInput, gapSolution } from "./instance.js";
import { gapOptions, readGap } from "./read.js";

export default defineProblem({
  title: "generalised assignment",
  options: gapOptions,
  read: readGap,
  input: gapInput,
  create: createGap,
  describe: ({ agents, jobs, maximize }) => ({ agents, jobs, maximize }),
  solution: gapSolution,
  check,
  figures: (instance, { solution }) => [
    {
      kind: "bars",
      title: "Loads",
      caption: "Each agent's load against its capacity.",
      y: { label: "Load" },
      bars: loadsOf(instance, solution.assignment).map((value, agent) => ({
        label: `agent ${agent}`,
        value,
        limit: instance.capacities[agent],
      })),
    },
  ],
  writers: {
    csv: ({ jobs, costs, weights }, { assignment }) =>
      formatCsv([
        ["job", "agent", "cost", "weight"],
        ...assignment.map((agent, job) => [
          job,
          agent,
          costs[agent * jobs + job],
          weights[agent * jobs + job],
        ]),
      ]),
  },
  sense: ({ maximize }) => (maximize ? "maximize" : "minimize"),
  objectiveStep: ({ costs }) => (costs.every(Number.isInteger) ? 1 : 0),
  infeasibility,
  defaultTimeLimit: ({ jobs }) => (jobs <= 200 ? 10 : 30),
  formulations: {
    standard: {
      summary: "A binary for each agent and job (Ross and Soland 1975)",
      size: ({ agents, jobs }) => 2 * agents * jobs,
      build: standardModel,
    },
  },
  methods: { auto },
  bounds: { auto: lagrangean, lagrangean },
  generators: { standard },
});
