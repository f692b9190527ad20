import { Option } from "commander";
import type { PlainCommand } from "../command.js";
import { dataFlagHelp, listOption } from "../experiment-flags.js";
import { addLimitFlags, numberOption, repeatedOption } from "../flags.js";
import type { BenchFlags } from "../run-bench.js";
import { addTableFlags } from "../table-output.js";

export const command: PlainCommand<BenchFlags> = {
  define(parser): void {
    parser
      .option("--data <folder>", dataFlagHelp)
      .option("--folder <folder>", "where the log goes (default: campaigns/<name of the plan>)")
      .addOption(numberOption("--jobs <count>", "runs at a time (default: 1)"))
      .option("--keep-results", "keep each run's result file")
      .option("--retry", "repeat the runs that failed")
      .addOption(
        new Option("--fresh", "set the log aside and repeat every run").conflicts([
          "summary",
          "shard",
          "dryRun",
        ]),
      )
      .option("--dry-run", "check the plan and list the runs that are left")
      .addOption(
        new Option("--summary", "run nothing; sum up the log as it stands").conflicts(["slurm", "dryRun"]),
      )
      .addOption(new Option("--slurm", "submit the runs as a Slurm job array").conflicts(["shard", "jobs"]))
      .addOption(new Option("--wait", "like --slurm, but wait and then sum up").implies({ slurm: true }))
      .option("--shard <k/n>", "make only the k-th of n shares of the runs");
    addTableFlags(parser);
    parser
      .optionsGroup("Changes to the plan:")
      .addOption(
        repeatedOption("--only <pattern>", "only instances whose name matches this regular expression"),
      )
      .addOption(repeatedOption("--method <name>", "only this one of the plan's methods"))
      .addOption(repeatedOption("--param <name=value>", "a parameter for each method that has it"))
      .addOption(listOption("--solver <a,b>", "run each method with each of these solvers"));
    addLimitFlags(parser, "wall time of each run")
      .addOption(numberOption("--threads <count>", "threads of each run"))
      .optionsGroup("Options:");
  },
  examples: [
    "bench plan.yaml --report campaign.html",
    "bench plan.yaml --only 'SJC[12]' --time-limit 5 --threads 1",
    "bench plan.yaml --slurm",
    "bench plan.yaml --summary --table latex",
  ],
  run: async (call) => (await import("../run-bench.js")).runBench(call),
};
