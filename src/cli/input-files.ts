import { type Instance, readInstance } from "../problems/instance.js";
import type { ProblemName, ReadOptionsOf } from "../problems/registry.js";
import type { ProblemCall } from "./command.js";

/** Reads an instance with the command line's flags, which override `defaults`, and passes on its warnings. */
export async function openInstance(
  { name, problemFlags, terminal }: ProblemCall<unknown>,
  file: string,
  defaults: Readonly<Record<string, unknown>> = {},
): Promise<Instance> {
  terminal.status(`Reading ${file}`);
  const options = { ...defaults, ...problemFlags } as ReadOptionsOf<ProblemName>;
  const instance = await readInstance(name, file, options);
  terminal.clearStatus();
  for (const warning of instance.warnings) terminal.warn(warning);
  return instance;
}
