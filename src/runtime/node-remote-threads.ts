import { fork } from "node:child_process";
import type { Launch, WorkerPool } from "./launch.js";
import { nodeFlags } from "./node-machine.js";
import { packageFile } from "./node-package.js";

/** What the process that hosts the threads is told. */
export type Order = Omit<Launch, "onMessage"> | "stop";

/** What it answers: a thread's message, or at the end the error if there was one. */
export type Answer =
  | { readonly message: unknown; readonly thread: number }
  | { readonly failure: Pick<Error, "name" | "message" | "stack"> | null };

/** Launches threads in a child process, which has the flags that this one lacks. */
export function launchRemotely({ onMessage, ...order }: Launch): WorkerPool {
  const child = fork(packageFile("dist/runtime/node-threads-child.js"), {
    execArgv: nodeFlags(),
    serialization: "advanced",
    // What a method prints goes to standard error, clear of a command's answer.
    stdio: ["ignore", 2, 2, "ipc"],
  });
  const send = (message: Order): void => void child.send(message, () => {});
  let killed = false;
  const kill = (): void => {
    killed = true;
    child.kill("SIGKILL");
  };
  const ended = new Promise<void>((resolve, reject) => {
    child.on("error", reject);
    child.on("message", (answer: Answer) => {
      if ("message" in answer) return onMessage(answer.message, answer.thread);
      if (answer.failure) reject(Object.assign(new Error(), answer.failure));
      kill();
    });
    // Under a limit on address space, a process that dies unasked has failed to allocate.
    child.on("exit", () =>
      killed ? resolve() : reject(new Error("The threads' process ran out of memory.")),
    );
  });
  send(order);
  return { ended, stop: () => send("stop"), kill };
}
