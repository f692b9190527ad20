import { once } from "node:events";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { InputError } from "../../runtime/errors.js";
import { now } from "../../runtime/limits.js";
import { asNativeCall } from "../../runtime/node-native-calls.js";
import { packageFile } from "../../runtime/node-package.js";
import { lineSplitter } from "../log.js";
import { findOnPath } from "./node-path.js";
import type { Program, ProgramMessage, ProgramResult, ProgramTask } from "./program.js";

// Sessions are synchronous, and a blocked thread cannot watch a child process. A helper thread does that, while this
// one sleeps on shared memory and wakes to pass on the log and to look at the clock and the signal.

/** What the helper thread is asked to run. Signals for the program follow on `port`. */
export interface ProgramOrder extends Pick<ProgramTask, "arguments" | "inputs" | "outputs"> {
  readonly path: string;
  readonly parentFolder: string;
  readonly port: MessagePort;
  /** Raised with each message. */
  readonly sent: Int32Array;
}

const pollMilliseconds = 20;
/**
 * The signals that stop a program, by seconds after the limit. The interruption is repeated, since a program misses it
 * while it reads its model, but only three times, since SCIP quits without an answer at the fifth.
 */
const stopSignals = [
  ...[0, 0.2, 0.5].map((after) => ({ name: "SIGINT", after })),
  { name: "SIGKILL", after: 1 },
];

let helper: Promise<Worker> | undefined;

export async function findProgram(name: string, installation: string): Promise<Program> {
  const path = findOnPath(name);
  if (!path) throw new InputError(`The program ${name} is not on the PATH. ${installation}`);
  helper ??= startHelper();
  const worker = await helper;
  return { run: (task) => asNativeCall(() => runThrough(worker, path, task)) };
}

async function startHelper(): Promise<Worker> {
  const worker = new Worker(packageFile("dist/solvers/programs/node-program-worker.js"), { execArgv: [] });
  await once(worker, "message");
  worker.unref();
  return worker;
}

function runThrough(worker: Worker, path: string, task: ProgramTask): ProgramResult {
  const { port1: port, port2: theirs } = new MessageChannel();
  const sent = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const { inputs, outputs, onLog } = task;
  // Into a pipe, C's output comes in blocks of some kilobytes, which may be minutes of a log.
  const stdbuf = onLog && process.platform === "linux" && findOnPath("stdbuf");
  const order: ProgramOrder = {
    path: stdbuf || path,
    parentFolder: resolve(tmpdir()),
    arguments: stdbuf ? ["-oL", path, ...task.arguments] : task.arguments,
    inputs,
    outputs,
    port: theirs,
    sent,
  };
  worker.postMessage(order, [theirs]);

  const stopper = stopperOf(port, task);
  const printed: string[] = [];
  const passOn = onLog && lineSplitter(onLog);
  let thrown: { readonly error: unknown } | undefined;
  for (;;) {
    stopper();
    const count = Atomics.load(sent, 0);
    const message: ProgramMessage | undefined = receiveMessageOnPort(port)?.message;
    if (!message) Atomics.wait(sent, 0, count, pollMilliseconds);
    else if (message.kind === "output") {
      printed.push(message.text);
      try {
        if (!thrown) passOn?.(message.text);
      } catch (error) {
        // The program must be gone, and its folder with it, before the error comes out.
        thrown = { error };
        port.postMessage("SIGKILL");
      }
    } else {
      port.close();
      if (thrown) throw thrown.error;
      if (message.kind === "failure") throw new InputError(`${path} could not be run: ${message.message}`);
      return { log: printed.join(""), files: message.files, exitCode: message.exitCode };
    }
  }
}

/** A function to call now and then, which sends each signal when its time has come. */
function stopperOf(port: MessagePort, { timeLimit = Infinity, signal }: ProgramTask): () => void {
  const deadline = now() + timeLimit;
  const due = [...stopSignals];
  let stoppedAt: number | undefined;
  return () => {
    if (signal?.aborted || now() > deadline) stoppedAt ??= now();
    if (stoppedAt !== undefined && due.length > 0 && now() >= stoppedAt + due[0].after)
      port.postMessage(due.shift()?.name);
  };
}
