import type { Threads } from "./threads.js";

/** Bundlers put this in place of node-threads.ts, as the "browser" field of package.json asks. */
export const threads: Threads | undefined = undefined;
