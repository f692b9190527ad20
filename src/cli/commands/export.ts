import { Option } from "commander";
import { checkFormulationName } from "../../framework/node-module-files.js";
import { loadFormulation } from "../../framework/user-formulation.js";
import { writeAtomically } from "../../io/node-files.js";
import { readerLimits } from "../../model/files/reader-limits.js";
import type { SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { exitCodes, type ProblemCall, type ProblemCommand } from "../command.js";
import { openInstance, openStart } from "../input-files.js";
import { extensionOf, prepareOutputs } from "../output-files.js";
import { inlineFacts } from "../summary.js";

const writers = {
  lp: async (model) => (await import("../../model/files/write-lp.js")).writeLp(model),
  mps: async (model) => (await import("../../model/files/write-mps.js")).writeMps(model),
  "fixed-mps": async (model) =>
    (await import("../../model/files/write-mps.js")).writeMps(model, { fixed: true }),
} satisfies Record<string, (model: SparseModel) => Promise<string>>;

interface Flags {
  readonly formulation?: string;
  readonly start?: string;
  readonly out?: string;
  readonly as?: keyof typeof writers;
}

export const command: ProblemCommand<Flags> = {
  define: (parser) =>
    parser
      .option("--formulation <name>", "one of those in `matheur list <problem>`, or a module of your own")
      .option("--start <result>", "for a formulation that is built around a solution")
      .option("--out <file>", "an .lp or .mps file, perhaps with .gz (default: standard output)")
      .addOption(
        new Option("--as <format>", "the format, if --out does not tell it").choices(Object.keys(writers)),
      ),
  problemFlags: (problem) => problem.options.shape,
  examples: [
    "export cpmp SJC1.dat --formulation weak --out weak.lp",
    "export cpmp SJC1.dat --formulation ./mine.ts --out mine.mps",
    "export model plant.lp --out plant.mps",
  ],
  run,
};

async function run(call: ProblemCall<Flags>): Promise<number> {
  const { name, problem, flags, terminal } = call;
  const [file] = call.operands;
  const { out, formulation = Object.keys(problem.formulations ?? {})[0] } = flags;
  if (formulation === undefined)
    throw new InputError(`There is no formulation of ${name}. Give your own with --formulation.`);
  checkFormulationName(problem, name, formulation);
  const format = flags.as ?? formatOf(out);
  prepareOutputs([out], [file, name, formulation, flags.start, ...Object.values(call.problemFlags)]);
  const instance = await openInstance(call, file);
  const start = await openStart(call, instance, flags.start);

  const built = (await loadFormulation(problem, instance.data, formulation)).build(
    instance.data,
    start,
  ).model;
  const model = { ...built.compile(), separators: built.owner.separators };
  const text = await writers[format](model);
  const sizes = {
    rows: model.rowLower.length,
    columns: model.cost.length,
    nonzeros: model.rows.values.length,
  };
  const facts = { problem: name, formulation, format, ...sizes, instance: instance.facts };
  if (out === undefined) {
    terminal.answer({ ...facts, text }, () => text);
  } else {
    writeAtomically(out, extensionOf(out) === "gz" ? (await import("node:zlib")).gzipSync(text) : text);
    const notes = readerLimits(model, format === "lp" ? "lp" : "mps");
    terminal.answer({ ...facts, file: out, notes }, () =>
      [
        `Wrote ${out}: ${inlineFacts({ formulation, ...sizes })}`,
        `Settings: ${inlineFacts(instance.facts)}`,
        ...notes.map((note) => `Note: ${note}`),
      ].join("\n"),
    );
  }
  return exitCodes.success;
}

function formatOf(file: string | undefined): keyof typeof writers {
  if (file === undefined) return "lp";
  const extension = extensionOf(file.replace(/\.gz$/i, ""));
  if (extension === "lp") return "lp";
  if (extension === "mps" || extension === "qps") return "mps";
  throw new InputError("The name must end in .lp or .mps. Or give the format with --as.", { file });
}
