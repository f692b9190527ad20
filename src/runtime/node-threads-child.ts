// The entry of the process that hosts a run's threads for one that cannot.

import type { WorkerPool } from "./launch.js";
import type { Answer, Order } from "./node-remote-threads.js";
import { launch } from "./node-threads.js";

const answer = (message: Answer): void => void process.send?.(message);
let pool: WorkerPool | undefined;

// Ctrl-C reaches every process of the terminal. The parent decides what it means.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
process.on("message", (order: Order) => {
  if (order === "stop") return pool?.stop();
  pool = launch({ ...order, onMessage: (message, thread) => answer({ message, thread }) });
  pool.ended.then(
    () => answer({ failure: null }),
    ({ name, message, stack }: Error) => answer({ failure: { name, message, stack } }),
  );
});
