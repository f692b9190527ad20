import type { BlockPattern } from "../../report/block-pattern.js";
import type { BoundName, BoundTrial } from "./bound-trial.js";
import type { Subject, Trial } from "./trial.js";

/** What one child process does with one formulation. */
export interface TrialRequest extends Subject {
  readonly problem: string;
  readonly data: unknown;
  readonly start?: unknown;
  /** "build" only tries the model, "lp" also solves its relaxation, and "solve" then the model. The others are bounds. */
  readonly work: "build" | "solve" | BoundName;
  readonly timeLimit: number;
  readonly nodeLimit?: number;
  readonly gap?: number;
  readonly seed?: number;
  /** Where a bound is asked for that needs one. */
  readonly decomposition?: { readonly dualize?: string | readonly string[]; readonly decomposition?: string };
}

/** What it has found since its last message. */
export interface TrialUpdate {
  readonly trial?: Partial<Trial>;
  readonly bound?: Partial<BoundTrial>;
  readonly pattern?: BlockPattern;
}
