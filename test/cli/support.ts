import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { runProgram } from "../../src/cli/program.js";
import { Terminal } from "../../src/cli/terminal.js";
import { now } from "../../src/runtime/limits.js";

/** Runs a command line in this process. A string is split at blanks; the words of a list are kept whole. */
export async function matheur(line: string, ...rest: string[]) {
  return matheurOn({}, line, ...rest);
}

export async function matheurOn({ isTTY = false, environment = {} }, line: string, ...rest: string[]) {
  const texts = { out: "", err: "" };
  const stream = (name: keyof typeof texts) => ({ isTTY, write: (text: string) => (texts[name] += text) });
  const terminal = new Terminal(stream("out"), stream("err"), environment);
  const code = await runProgram([...line.split(" ").filter(Boolean), ...rest], terminal, now());
  return {
    code,
    ...texts,
    get json() {
      return JSON.parse(texts.out);
    },
  };
}

/** Starts the built command as a process of its own. */
export function launch(line: string) {
  return watch(spawn(process.execPath, ["dist/cli/main.js", ...line.split(" ")]));
}

/** The same after a line of shell, such as one that sets a limit. */
export function launchWithin(setting: string, line: string) {
  const command = [process.execPath, "dist/cli/main.js", ...line.split(" ")];
  return watch(spawn("sh", ["-c", `${setting} && exec "$@"`, "sh", ...command]));
}

function watch(child: ChildProcessWithoutNullStreams) {
  const texts = { out: "", err: "" };
  child.stdout.on("data", (chunk) => (texts.out += chunk));
  child.stderr.on("data", (chunk) => (texts.err += chunk));
  const ended = new Promise<typeof texts & { code: number | null }>((resolve) =>
    child.on("close", (code) => resolve({ code, ...texts })),
  );
  return { child, ended };
}

export async function until(condition: () => boolean) {
  while (!condition()) await sleep(10);
}

/**
 * Six points on a line, at 0, 1, 2, 3, 10 and 11, with unit demands and two medians of capacity 3. The best split is
 * {0, 1, 2} and {3, 10, 11}, at 2 + 8 = 10. Without capacities it would be 4 + 1 = 5.
 */
export const sixPoints = `6 2\n${[0, 1, 2, 3, 10, 11].map((x) => `${x} 0 3 1\n`).join("")}`;
export const sixPointsSolution = { medians: [1, 4], assignment: [1, 1, 1, 4, 4, 4] };
