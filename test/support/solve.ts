import { boundInstance, solveInstance } from "../../src/problems/solve.js";

// Tiny cases run on the test's own thread, since starting a worker takes longer than solving them.
export const solveInline: typeof solveInstance = (instance, options) =>
  solveInstance(instance, { ...options, inline: true });

export const boundInline: typeof boundInstance = (instance, options) =>
  boundInstance(instance, { ...options, inline: true });
