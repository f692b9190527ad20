import { z } from "zod";
import type { MethodRun } from "../../framework/method-run.js";
import { lpBound, mipMethod } from "../../framework/model-methods/solver-methods.js";
import { defineMethod, defineProblem } from "../../framework/problem.js";
import { formatCsv } from "../../io/csv.js";
import { auto } from "./auto.js";
import { check, infeasibility, loadsOf } from "./check.js";
import { formulations } from "./formulations.js";
import { standard } from "./generate.js";
import { createGap, type GapInstance, type GapSolution, gapInput, gapSolution } from "./instance.js";
import { gapOptions, readGap } from "./read.js";
import { relaxRoot } from "./root.js";

const lagrangean = defineMethod({
  summary: "A knapsack for each agent (Fisher, Jaikumar and Van Wassenhove 1986), by the volume algorithm",
  parameters: z.object({}),
  run(instance: GapInstance, run: MethodRun<GapSolution>): void {
    relaxRoot(instance, run, () => run.iterate());
  },
});

export const problem = defineProblem({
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
  formulations,
  methods: { auto, mip: mipMethod(formulations) },
  bounds: { auto: lagrangean, lagrangean, lp: lpBound(formulations) },
  generators: { standard },
});
