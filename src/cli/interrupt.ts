import { now } from "../runtime/limits.js";
import { exit } from "../runtime/node-exit.js";

const signals = ["SIGINT", "SIGTERM"] as const;

// npm passes on a Ctrl-C that the terminal has delivered already, so one press can arrive twice.
const echoSeconds = 0.5;

/** Does some work that Ctrl-C asks to wind up. A second Ctrl-C ends the process at once. */
export async function interruptibly<Value>(work: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
  const controller = new AbortController();
  let firstAt = Infinity;
  const onSignal = (): void => {
    if (now() > firstAt + echoSeconds) exit(130);
    firstAt = Math.min(firstAt, now());
    controller.abort();
  };
  for (const signal of signals) process.on(signal, onSignal);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of signals) process.off(signal, onSignal);
  }
}
