import type { Threads } from "./launch.js";

/** Bundlers put this in place of node-threads.ts, as "imports" in package.json asks. */
export const threads: Threads | undefined = undefined;
