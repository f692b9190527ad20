import { InputError } from "../runtime/errors.js";
import type { HighsEngine } from "./highs/engine.js";
import type { Program } from "./programs/program.js";

// Bundlers put this in place of node-platform.ts, as "imports" in package.json asks.

/** A browser cannot cut a call off. */
export function callWithin<Value>(_seconds: number, call: () => Value): Value | undefined {
  return call();
}

export async function loadNativeEngine(): Promise<HighsEngine> {
  throw new InputError('A browser cannot load native HiGHS. Use the solver "highs".');
}

export async function loadHostedEngine(): Promise<HighsEngine> {
  throw new InputError(
    "The browser has no room for HiGHS's WebAssembly memory. Close other pages, and try again.",
  );
}

export async function findProgram(name: string, _installation: string): Promise<Program> {
  throw new InputError(`A browser cannot run the program ${name}. Use the solver "highs".`);
}
