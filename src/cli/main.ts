#!/usr/bin/env node
import { exit, forbidExit } from "../runtime/node-exit.js";
import { exitCodes } from "./command.js";
import { reportFailure, runProgram } from "./program.js";
import { Terminal } from "./terminal.js";

// A reader that leaves early, as `head` does, is no fault of ours.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || error.code === "EIO") return;
    process.exitCode = exitCodes.badInput;
    if (stream === process.stdout)
      process.stderr.write(`error: Cannot write the output (${error.message}).\n`);
  });
}

// Standard output holds the answer alone, whatever a user's module prints, on this thread or another.
const { stdout, stderr } = process;
const output = {
  isTTY: stdout.isTTY,
  get columns(): number {
    return stdout.columns;
  },
  write: stdout.write.bind(stdout),
};
stdout.write = stderr.write.bind(stderr);
forbidExit();

const terminal = new Terminal(output, stderr, process.env);
// A timer or a promise of a user's module may fail outside every call of ours.
process.on("uncaughtException", (error) => exit(reportFailure(error, terminal)));
const code = await runProgram(process.argv.slice(2), terminal, performance.timeOrigin / 1000);
process.exitCode ??= code;
