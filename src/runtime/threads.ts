import { InputError } from "./errors.js";
import type { Threads } from "./launch.js";

/** Every two threads get a channel, so a mistyped count would use up the memory before any of them had started. */
const mostThreads = 256;

/** Refuses a number of threads that is given and cannot be started. */
export function checkThreadCount(count = 1): void {
  if (Number.isInteger(count) && count >= 1 && count <= mostThreads) return;
  throw new InputError(
    `The number of threads must be a whole number from 1 to ${mostThreads}, not ${count}.`,
  );
}

/** Node's worker threads. In a browser there are none, and work runs on the calling thread. */
export async function loadThreads(): Promise<Threads | undefined> {
  return (await import("./node-threads.js")).threads;
}
