import { InputError } from "../../runtime/errors.js";

/** One of `count` equal shares of a plan's runs. */
export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  /** The number of shards. */
  readonly count: number;
}

/** A run's shard depends on its place in the whole plan, never on what has finished. */
export function jobsOfShard<Job>(jobs: readonly Job[], { index, count }: Shard): Job[] {
  if (!Number.isInteger(index) || !Number.isInteger(count) || index < 1 || index > count) {
    throw new InputError(`A shard is a share such as 2/10, counted from 1, not ${index}/${count}.`);
  }
  const share: Job[] = [];
  for (let k = index - 1; k < jobs.length; k += count) share.push(jobs[k]);
  return share;
}
