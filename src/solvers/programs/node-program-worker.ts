// The entry of the thread that runs programs on behalf of a blocked one.
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parentPort } from "node:worker_threads";
import type { ProgramOrder } from "./node-program.js";
import { spawnIn } from "./node-spawn.js";
import type { ProgramMessage } from "./program.js";

async function run(order: ProgramOrder, post: (message: ProgramMessage) => void): Promise<ProgramMessage> {
  const folder = mkdtempSync(join(order.parentFolder, "matheur-"));
  const inFolder = (name: string): string => join(folder, basename(name));
  try {
    for (const [name, text] of Object.entries(order.inputs ?? {})) writeFileSync(inFolder(name), text);
    const child = spawnIn(folder, order.path, order.arguments);
    order.port.on("message", (signal: NodeJS.Signals) => child.kill(signal));
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text: string) => post({ kind: "output", text }));
    const [exitCode] = await once(child, "close");
    // What a killed program wrote may be cut short.
    const written =
      exitCode === null ? [] : (order.outputs ?? []).filter((name) => existsSync(inFolder(name)));
    const files = Object.fromEntries(
      written.map((name) => [name, new Uint8Array(readFileSync(inFolder(name)))]),
    );
    return { kind: "end", exitCode, files };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

parentPort?.on("message", (order: ProgramOrder) => {
  const post = (message: ProgramMessage): void => {
    order.port.postMessage(message);
    Atomics.add(order.sent, 0, 1);
    Atomics.notify(order.sent, 0);
  };
  run(order, post).then(post, (error: Error) => post({ kind: "failure", message: error.message }));
});
parentPort?.postMessage("ready");
