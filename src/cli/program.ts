import { Command, CommanderError } from "commander";
import { isScript } from "../framework/module-reference.js";
import { blame } from "../framework/modules.js";
import type { ProblemName } from "../framework/problem-types.js";
import { workerEntry } from "../framework/worker-entry.js";
import { loadProblem, problemNames } from "../problems/catalogue.js";
import { InputError } from "../runtime/errors.js";
import { loadThreads } from "../runtime/threads.js";
import { version } from "../runtime/version.js";
import { exitCodes, type PlainCommand, type ProblemCommand } from "./command.js";
import type { Terminal } from "./terminal.js";

interface Entry {
  readonly operands: string;
  readonly summary: string;
  load(): Promise<{ command: PlainCommand | ProblemCommand }>;
}

// Only the command that is asked for is loaded, which keeps `--help` quick.
const commands: Record<string, Entry> = {
  solve: {
    operands: "<problem> <file>",
    summary: "find the best solution, with a bound and the gap",
    load: () => import("./commands/solve.js"),
  },
  bound: {
    operands: "<problem> <file>",
    summary: "compute a bound alone",
    load: () => import("./commands/bound.js"),
  },
  check: {
    operands: "<problem> <file> <result>",
    summary: "recompute a result's cost and feasibility",
    load: () => import("./commands/check.js"),
  },
  export: {
    operands: "<problem> <file>",
    summary: "write a formulation as an LP or MPS file",
    load: () => import("./commands/export.js"),
  },
  compare: {
    operands: "<problem> <files...>",
    summary: "set formulations side by side",
    load: () => import("./commands/compare.js"),
  },
  bench: {
    operands: "<plan>",
    summary: "run a campaign: instances × methods × seeds",
    load: () => import("./commands/bench.js"),
  },
  generate: {
    operands: "<problem>",
    summary: "write a random instance",
    load: () => import("./commands/generate.js"),
  },
  fetch: {
    operands: "[sets...]",
    summary: "download public benchmark files",
    load: () => import("./commands/fetch.js"),
  },
  list: {
    operands: "[problem] [method]",
    summary: "show problems, methods, formulations and parameters",
    load: () => import("./commands/list.js"),
  },
};

const overview = `
${examplesText([
  "generate cpmp -n 500 -p 25 --out shops.txt",
  "solve cpmp shops.txt --time-limit 10 --out result.json",
  "check cpmp shops.txt result.json",
  "solve cpmp --help",
])}

Problems: ${problemNames.join(", ")}, or the path of your own module

Exit codes: 0 a solution or bound; 1 our own fault; 2 bad usage or input;
3 infeasible or unbounded, or a failed check; 4 nothing found within the limits.`;

/** Runs one command line and returns its exit code. */
export async function runProgram(words: string[], terminal: Terminal, startedAt: number): Promise<number> {
  terminal.json = words.includes("--json");
  terminal.quiet = words.includes("--quiet");
  try {
    return await dispatch(words, terminal, startedAt);
  } catch (error) {
    return reportFailure(error, terminal);
  }
}

async function dispatch(words: string[], terminal: Terminal, startedAt: number): Promise<number> {
  const program = createProgram(terminal);
  const chosen = words.find((word) => word !== "help" && !word.startsWith("-"));
  const parser = program.commands.find((command) => command.name() === chosen);
  if (!parser) {
    // This ends in help, the version or an error with a suggestion.
    program.parse(words, { from: "user" });
    return exitCodes.badInput;
  }

  const { command } = await commands[parser.name()].load();
  command.define(parser);
  parser
    .option("--json", "print one JSON value and nothing else")
    .option("--quiet", "show no progress")
    .addHelpText("after", `\n${examplesText(command.examples)}`);
  const parse = (): { operands: string[]; flags: never } => {
    program.parse(words, { from: "user" });
    return { operands: parser.args, flags: parser.opts() as never };
  };
  if (!("problemFlags" in command)) return command.run({ ...parse(), terminal, startedAt });

  const name = findProblem(words.slice(words.indexOf(parser.name()) + 1), parser);
  if (name === undefined) {
    const hint = `Each problem has flags of its own: matheur ${chosen} <problem> --help`;
    parser.addHelpText("after", `\nProblems: ${problemNames.join(", ")}\n${hint}`);
    // Flags cannot be judged without a problem, so let the unknown name be the error.
    parser.allowUnknownOption().allowExcessArguments();
    await loadProblem(parse().operands[0]);
    return exitCodes.badInput;
  }
  // A model file may prove too small to need a thread, and a large one takes longer to read than a thread to start.
  if (
    command.usesWorker &&
    name !== "model" &&
    !words.some((word) => ["help", "--help", "-h"].includes(word))
  ) {
    (await loadThreads())?.prepare(workerEntry, name);
  }
  const [problem, { addSchemaFlags }] = await Promise.all([loadProblem(name), import("./schema-flags.js")]);
  const shape = command.problemFlags(problem, (flag) => peek(words, flag));
  const readFlags = addSchemaFlags(parser, shape, `Options of ${name}:`, isScript(name) ? name : undefined);
  const { operands, flags } = parse();
  if (operands[0] !== name) throw new InputError(`The problem comes first: matheur ${chosen} ${name} ...`);
  const call = { operands: operands.slice(1), flags, terminal, startedAt };
  return command.run({ ...call, name: name as ProblemName, problem, problemFlags: readFlags() });
}

function createProgram(terminal: Terminal): Command {
  const program = new Command("matheur")
    .description("Matheuristics around HiGHS: checked solutions with proven gaps.")
    .version(version, "--version", "show the version")
    .helpOption("-h, --help", "show this help")
    .helpCommand("help [command]", "show a command's help")
    .addHelpText("after", overview)
    .exitOverride()
    .configureHelp({
      subcommandTerm: (command) => `${command.name()} ${commands[command.name()]?.operands ?? "[command]"}`,
    })
    .configureOutput({
      writeOut: (text) => void terminal.output.write(text),
      writeErr: (text) => void terminal.errors.write(text),
      getOutHelpWidth: () => terminal.output.columns || 100,
      outputError: () => {},
    });
  for (const [name, { operands, summary }] of Object.entries(commands)) {
    program.command(name).arguments(operands).description(summary);
  }
  return program;
}

/** The problem must be known before parsing, since it brings flags of its own. */
function findProblem(words: readonly string[], parser: Command): string | undefined {
  const takesValue = (flag: string): boolean => parser.options.some((o) => o.required && o.long === flag);
  const free = words.filter((_word, k) => !takesValue(words[k - 1]));
  // A module is run when it is loaded, so it counts only as the first operand.
  const first = free.find((word) => !word.startsWith("-")) ?? "";
  return isScript(first) ? first : free.find((word) => (problemNames as string[]).includes(word));
}

function peek(words: readonly string[], flag: string): string | undefined {
  const parts = words.flatMap((word) =>
    word.startsWith(`${flag}=`) ? [flag, word.slice(flag.length + 1)] : word,
  );
  return parts.includes(flag) ? parts[parts.lastIndexOf(flag) + 1] : undefined;
}

function examplesText(examples: readonly string[]): string {
  return ["Examples:", ...examples.map((example) => `  matheur ${example}`)].join("\n");
}

/** Tells of an error, and returns the exit code for it. */
export function reportFailure(thrown: unknown, terminal: Terminal): number {
  const error = blame(thrown);
  if (error instanceof CommanderError && error.exitCode === 0) return exitCodes.success;
  let message = error instanceof Error ? error.message : String(error);
  if (error instanceof CommanderError) {
    const cause = error.code === "commander.help" ? "a command is needed" : message.replace(/^error: /, "");
    message = `${cause.replace(/\n\((.*)\)/, ". $1").replace(/(?<![.?])$/, ".")} See --help.`;
  }
  const usersMistake = error instanceof InputError || error instanceof CommanderError;
  const exitCode = usersMistake ? exitCodes.badInput : exitCodes.ownFault;
  const details = error instanceof Error ? error.stack : message;
  terminal.error(
    usersMistake ? message : `This is a fault in matheur ${version}. Please report it.\n${details}`,
  );
  terminal.answer({ error: message, exitCode }, () => "");
  return exitCode;
}
