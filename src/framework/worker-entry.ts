/** The module that each thread of a run starts from, within the built package. */
export const workerEntry = "problems/worker.js";
