import type { SessionOptions } from "../solver.js";

/** One run of a program, in a temporary folder of its own that is removed afterwards. */
export interface ProgramTask extends Pick<SessionOptions, "timeLimit" | "signal" | "onLog"> {
  /** They reach the program as they are, with no shell between. */
  readonly arguments: readonly string[];
  /** The files to write first, by name. */
  readonly inputs?: Readonly<Record<string, string>>;
  /** The names of the files to read afterwards. */
  readonly outputs?: readonly string[];
}

/** What a run of a program left behind. */
export interface ProgramResult {
  /** All that it printed. */
  readonly log: string;
  /** Those of the outputs that it wrote. */
  readonly files: Readonly<Record<string, Uint8Array | undefined>>;
  /** Null if a signal ended it. */
  readonly exitCode: number | null;
}

/** An executable that was found on the PATH. */
export interface Program {
  /**
   * Blocks until the program ends. At the time limit or on the signal it is interrupted as by Ctrl-C, and a second
   * later it is killed.
   */
  run(task: ProgramTask): ProgramResult;
}

/** From the thread that runs a program to the one that waits for it. */
export type ProgramMessage =
  | { readonly kind: "output"; readonly text: string }
  | ({ readonly kind: "end" } & Omit<ProgramResult, "log">)
  | { readonly kind: "failure"; readonly message: string };

/** The end of a log, for a message about a program that gave no answer. */
export function lastWords({ log, exitCode }: ProgramResult): string {
  const lines = log.trim().split("\n").slice(-3);
  return `It ended with ${exitCode === null ? "a signal" : `code ${exitCode}`}, saying: ${lines.join(" ").trim()}`;
}
