import type { Threads } from "./launch.js";

/** Node's worker threads. In a browser there are none, and work runs on the calling thread. */
export async function loadThreads(): Promise<Threads | undefined> {
  return (await import("./node-threads.js")).threads;
}
