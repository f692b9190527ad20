#!/usr/bin/env node
import { Console } from "node:console";
import { runProgram } from "./program.js";
import { Terminal } from "./terminal.js";

// A reader that leaves early, as `head` does, is no fault of ours.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || error.code === "EIO") return;
    process.exitCode = 2;
    if (stream === process.stdout)
      process.stderr.write(`error: Cannot write the output (${error.message}).\n`);
  });
}

// Standard output holds the answer alone, whatever a user's module logs.
globalThis.console = new Console(process.stderr) as typeof console;

const terminal = new Terminal(process.stdout, process.stderr, process.env);
const code = await runProgram(process.argv.slice(2), terminal, performance.timeOrigin / 1000);
process.exitCode ??= code;
