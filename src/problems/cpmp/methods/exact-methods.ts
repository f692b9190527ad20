import { z } from "zod";
import type { MethodRun } from "../../method-run.js";
import { defineMethod } from "../../problem.js";
import { Prover } from "../exact/prover.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";

const exact = defineMethod({
  summary: "Branch, cut and price with capacity and subset-row cuts: proves optimality or infeasibility",
  parameters: z.object({}),
  async run(instance: CpmpInstance, run: MethodRun<CpmpSolution>): Promise<void> {
    await new Prover(instance, run).work();
  },
});

export const exactMethods = { exact };
export const exactBounds = {};
