export { InputError } from "./run/errors.js";
export type { RunOptions } from "./run/limits.js";
export type { Progress, Result, Status, StopReason } from "./run/result.js";
