import { createContext, Script } from "node:vm";
import type { HighsEngine } from "./highs/engine.js";
import type { Program } from "./programs/program.js";

// What the solvers need of Node. Bundlers put browser-platform.ts in its place.

let watched: { readonly script: Script; readonly context: { call?: () => unknown } } | undefined;

/** Makes a call that is cut off after some seconds, even inside WebAssembly. It then gives undefined. */
export function callWithin<Value>(seconds: number, call: () => Value): Value | undefined {
  watched ??= { script: new Script("call()"), context: createContext({}) };
  const { script, context } = watched;
  context.call = call;
  try {
    const timeout = Math.min(Math.ceil(1000 * seconds), 2 ** 31 - 1);
    return script.runInContext(context, { timeout, displayErrors: false });
  } catch (error) {
    if ((error as { code?: string } | null)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  } finally {
    context.call = undefined;
  }
}

export async function loadNativeEngine(): Promise<HighsEngine> {
  return (await import("./highs/node-library.js")).loadNativeEngine();
}

export async function loadHostedEngine(): Promise<HighsEngine> {
  return (await import("./highs/node-host.js")).loadHostedEngine();
}

export async function findProgram(name: string, installation: string): Promise<Program> {
  return (await import("./programs/node-program.js")).findProgram(name, installation);
}
