import { findProgram } from "./node-platform.js";
import type { Program } from "./programs/program.js";

/** Finds an executable on the PATH, for a solver to run. If it is missing, the error ends with `installation`. */
export function loadProgram(
  name: string,
  installation = "Install it, or add its folder to the PATH.",
): Promise<Program> {
  return findProgram(name, installation);
}
