import { Option } from "commander";
import { isScript } from "../../framework/module-reference.js";
import { parseParameters, type Shape } from "../../framework/schema-fields.js";
import { writeAtomically } from "../../io/node-files.js";
import { InputError } from "../../runtime/errors.js";
import { choose, parseOptions } from "../../runtime/options.js";
import { Random } from "../../runtime/random.js";
import { exitCodes, type ProblemCall, type ProblemCommand } from "../command.js";
import { numberOption, repeatedOption } from "../flags.js";
import { prepareOutputs } from "../output-files.js";
import { inlineFacts } from "../summary.js";

interface Flags {
  readonly generator?: string;
  readonly method?: string;
  readonly param?: readonly string[];
  readonly seed?: number;
  readonly out?: string;
}

export const command: ProblemCommand<Flags> = {
  define: (parser) =>
    parser
      .option("--generator <name>", "one of those in `matheur list <problem>` (default: the first)")
      .addOption(new Option("--method <name>").hideHelp().conflicts("generator"))
      .addOption(repeatedOption("--param <name=value>", "a parameter of the generator; each is also a flag"))
      .addOption(numberOption("--seed <integer>", "seed of all random choices (default: 1)"))
      .option("--out <file>", "write here instead of to standard output"),
  // Where generators share a parameter's name, its range and help text are those of the chosen one.
  problemFlags({ generators = {} }, peek): Shape {
    const names = Object.keys(generators);
    const chosen = peek("--generator") ?? peek("--method") ?? names[0];
    const ordered = [...names, ...names.filter((name) => name === chosen)];
    return Object.assign({}, ...ordered.map((name) => generators[name].parameters.shape));
  },
  examples: [
    "generate cpmp -n 2000 -p 100 --seed 7 --out shops.txt",
    "generate cpmp --param n=500000 -p 1000 > large.txt",
  ],
  run,
};

async function run({ name, problem, problemFlags, flags, terminal }: ProblemCall<Flags>): Promise<number> {
  const { generators = {} } = problem;
  const chosen = flags.generator ?? flags.method ?? Object.keys(generators)[0];
  if (chosen === undefined)
    throw new InputError(
      `There is no generator for ${name}.${isScript(name) ? ' Add "generators" to its definition.' : ""}`,
    );
  const generator = choose(generators, chosen, `generator for ${name}`);
  const { seed = 1, out } = flags;
  if (!Number.isSafeInteger(seed)) throw new InputError(`The seed must be a whole number, not ${seed}.`);
  const what = `parameter of generator ${chosen}`;
  const given = { ...problemFlags, ...parseParameters(flags.param ?? [], generator.parameters.shape, what) };
  const parameters = parseOptions(generator.parameters, given, what);
  prepareOutputs([out], [name]);

  const text = generator.generate(parameters, new Random(seed));
  const recipe = { problem: name, generator: chosen, seed, parameters };
  if (out === undefined) {
    terminal.answer({ ...recipe, text }, () => text);
  } else {
    writeAtomically(out, text);
    terminal.note(`Wrote ${out}: ${inlineFacts({ generator: chosen, ...parameters, seed })}.`);
    terminal.answer({ ...recipe, file: out }, () => "");
  }
  return exitCodes.success;
}
