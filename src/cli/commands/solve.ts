import type { ProblemCommand } from "../command.js";
import { addRunFlags, type RunFlags, runMethod } from "../run-method.js";

export const command: ProblemCommand<RunFlags> = {
  define: (parser) => addRunFlags(parser, "write the result as JSON, or the solution as .csv or .geojson"),
  usesWorker: true,
  problemFlags: (problem) => problem.options.shape,
  examples: [
    "solve cpmp p3038_600.dat --time-limit 30 --out result.json",
    "solve cpmp shops.csv -p 12 --capacity 500 --out clusters.geojson",
    "solve cpmp SJC1.dat --method irma --param alpha=2.4 --json",
    "solve model plant.mps --gap 0.01",
  ],
  run: (call) => runMethod("methods", call),
};
