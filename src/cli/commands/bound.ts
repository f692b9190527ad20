import type { ProblemCommand } from "../command.js";
import { addRunFlags, type RunFlags, runMethod } from "../run-method.js";

export const command: ProblemCommand<RunFlags> = {
  define: (parser) => addRunFlags(parser, "write the result as JSON"),
  usesWorker: true,
  problemFlags: (problem) => problem.options.shape,
  examples: [
    "bound cpmp p3038_600.dat --time-limit 15",
    "bound cpmp SJC1.dat --method lp --formulation weak",
    "bound cpmp SJC1.dat --method column-generation --json",
  ],
  run: (call) => runMethod("bounds", call),
};
