/** Ends the process or thread, whether or not `forbidExit` was called. */
export const exit: typeof process.exit = process.exit.bind(process);

/** Makes `process.exit` throw. A user's module that calls it would otherwise end a run without a word. */
export function forbidExit(): void {
  process.exit = (): never => {
    throw new Error("It calls process.exit. Return to end a method, and throw an Error to give up.");
  };
  // Node calls it too, after this event, to end a thread that has thrown.
  process.once("exit", () => {
    process.exit = exit;
  });
}
