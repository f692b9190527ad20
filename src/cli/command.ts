import type { Command } from "commander";
import type { Problem } from "../framework/problem.js";
import type { ProblemName } from "../framework/problem-types.js";
import type { Shape } from "../framework/schema-fields.js";
import type { Terminal } from "./terminal.js";

/** The exit codes, on which scripts depend. */
export const exitCodes = {
  success: 0,
  ownFault: 1,
  badInput: 2,
  /** Infeasible or unbounded, or a failed check. */
  negative: 3,
  nothingFound: 4,
} as const;

/** One use of a command. */
export interface Call<Flags> {
  /** The words that are not flags, in the order of the command's usage line. */
  readonly operands: readonly string[];
  readonly flags: Flags;
  readonly terminal: Terminal;
  /** When the process began, on the clock of `now`. */
  readonly startedAt: number;
}

/** A use of a command whose first operand is a problem. The operands are those after it. */
export interface ProblemCall<Flags> extends Call<Flags> {
  /** The problem's name, or the path of its module. */
  readonly name: ProblemName;
  readonly problem: Problem;
  /** The values of those flags that come from the problem's schema. */
  readonly problemFlags: Readonly<Record<string, unknown>>;
}

interface Definition {
  /** Declares the command's own flags. `--json` and `--quiet` are there already. */
  define(command: Command): void;
  /** Command lines for the help text, without the leading "matheur". */
  readonly examples: readonly string[];
}

/** A command that returns its exit code. */
export interface PlainCommand<Flags = never> extends Definition {
  run(call: Call<Flags>): Promise<number>;
}

/** A command that takes a problem, and has further flags that depend on it. */
export interface ProblemCommand<Flags = never> extends Definition {
  /** Whether it runs a method, whose thread can then start while the problem loads and the file is read. */
  readonly usesWorker?: boolean;
  /** `peek` gives the value of one of the command's own flags, ahead of parsing. */
  problemFlags(problem: Problem, peek: (flag: string) => string | undefined): Shape;
  run(call: ProblemCall<Flags>): Promise<number>;
}
