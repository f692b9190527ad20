import { createHash } from "node:crypto";
import { z } from "zod";
import { isRecord } from "../../io/json.js";
import type { ProblemName } from "../../problems/catalogue.js";
import type { Task } from "../../problems/task.js";
import type { Values } from "./plan-node.js";

/** What a plan, its entries and the command line may each set for a run. */
export const settings = z
  .object({
    timeLimit: z.number().nonnegative(),
    iterations: z.int().nonnegative(),
    gap: z.number().nonnegative(),
    threads: z.int().min(1).max(256),
  })
  .partial();

export type Settings = z.output<typeof settings>;

/** How to generate an instance. */
export interface Recipe {
  readonly generator: string;
  readonly parameters: Values;
  readonly seed: number;
}

/** An instance of a campaign: a file, and the options to read it with. */
export interface Case {
  /** Unique within the plan. */
  readonly name: string;
  readonly source: { readonly path: string } | Recipe;
  readonly options: Values;
  /** Stands for the content of its files and for its options, wherever the files are. */
  readonly fingerprint: string;
  readonly settings: Settings;
}

/** A method with one choice of parameters. */
export interface Contender {
  /** Unique within the plan. */
  readonly name: string;
  readonly goal: Task["goal"];
  readonly method: string;
  readonly formulation?: string;
  readonly parameters: Values;
  readonly settings: Settings;
}

/** One run of a campaign. */
export interface Job {
  /** Stands for all that decides the run's outcome, so a plan can be edited without losing finished runs. */
  readonly id: string;
  readonly problem: ProblemName;
  readonly instance: Case;
  readonly contender: Contender;
  readonly seed: number;
  /** Those in force. */
  readonly settings: Settings;
}

/** A short hash of bytes, or of a JSON value whatever the order of its keys. */
export function fingerprint(content: unknown): string {
  const sorted = (_key: string, value: unknown): unknown =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  const data = content instanceof Uint8Array ? content : JSON.stringify(content, sorted);
  return createHash("sha256").update(data).digest("hex").slice(0, 16);
}

/** "metric=floor", "p=5". */
export function pairsOf(values: Values): string[] {
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${String(value)}`,
  );
}

/** The entries that have a value. */
export function defined<Entries extends object>(entries: Entries): Entries {
  return Object.fromEntries(Object.entries(entries).filter(([, value]) => value !== undefined)) as Entries;
}

export function describeJob({ instance, contender, seed }: Job): string {
  return `${instance.name}, ${contender.name}, seed ${seed}`;
}
