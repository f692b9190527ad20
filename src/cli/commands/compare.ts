import type { Option } from "commander";
import { boundTitles } from "../../experiments/compare/bound-trial.js";
import { InputError } from "../../runtime/errors.js";
import type { ProblemCommand } from "../command.js";
import { listOption } from "../experiment-flags.js";
import { numberOption, repeatedOption } from "../flags.js";
import type { CompareFlags } from "../run-compare.js";
import { addTableFlags } from "../table-output.js";

/** Its list is optional, so it takes a file that follows it for one. */
function boundsOption(): Option {
  const option = listOption("--bounds [a,b]", "bounds to set side by side; all of them without a list");
  const readList = option.parseArg as (text: string, earlier?: string[]) => string[];
  return option.preset(Object.keys(boundTitles).join(",")).argParser((text, earlier?: string[]) => {
    if (!/[./\\]/.test(text)) return readList(text, earlier);
    throw new InputError(`--bounds takes a list of bounds, not "${text}". Put the files before it.`);
  });
}

export const command: ProblemCommand<CompareFlags> = {
  define(parser): void {
    parser
      .addOption(
        listOption(
          "--formulation <a,b,./mine.ts>",
          "built-in names and modules of your own (default: all built-in)",
        ),
      )
      .addOption(listOption("--solver <a,b>", "solve each formulation with each of these (default: highs)"))
      .option("--solver-log", "show the solver's own log")
      .addOption(boundsOption())
      .addOption(
        repeatedOption("--param <name=value>", "dualize=a,b names the linking rows for those bounds"),
      )
      .option("--decomposition <file>", "or a .dec or .blk file does (default: the structure is detected)")
      .option("--lp-only", "stop after the continuous relaxation and the bounds")
      .addOption(
        numberOption(
          "--time-limit <seconds>",
          "for each solve, of a relaxation or a model (default: to suit the instance)",
        ),
      )
      .addOption(numberOption("--iterations <count>", "a limit on the nodes of each solve"))
      .addOption(numberOption("--gap <fraction>", "stop a solve once its gap is this small (0.01 is 1%)"))
      .addOption(numberOption("--seed <integer>", "the solver's seed (default: 1)"))
      .addOption(numberOption("--threads <count>", "solves at a time, each on one thread (default: 1)"))
      .option("--start <result>", "start the built-in formulations from this solution");
    addTableFlags(parser);
  },
  problemFlags: (problem) => problem.options.shape,
  examples: [
    "compare cpmp SJC1.dat SJC2.dat --formulation weak,strong --time-limit 60",
    "compare cpmp SJC1.dat --formulation strong,./mine.ts",
    "compare cpmp SJC1.dat --bounds lp,root,dantzig-wolfe --param dualize=served,medians",
    "compare model plant.mps --solver highs,scip",
    "compare mrcpsp j20*.mm --out table.tex --report profiles.html",
  ],
  run: async (call) => (await import("../run-compare.js")).runCompare(call),
};
