import type { Reading } from "../../framework/instance.js";
import type { Problem } from "../../framework/problem.js";
import type { BlockPattern } from "../../report/block-pattern.js";
import type { BoundName, BoundTrial } from "./bound-trial.js";
import type { Subject, Trial } from "./trial.js";

/** What is to be done with one formulation. */
export interface TrialRequest extends Subject {
  /** A name, or the reference of a module. */
  readonly problem: string;
  readonly data: unknown;
  /** In place of data that holds functions, from which a child process makes it again. */
  readonly reading?: Reading;
  /** The problem itself, where no other process could load it or be given its data. The work then stays in this one. */
  readonly local?: Problem;
  readonly start?: unknown;
  /** "build" only tries the model, "lp" also solves its relaxation, and "solve" then the model. The others are bounds. */
  readonly work: "build" | "solve" | BoundName;
  readonly timeLimit: number;
  readonly nodeLimit?: number;
  readonly gap?: number;
  readonly seed?: number;
  /** Whether the solver's own log is wanted. */
  readonly logs?: boolean;
  /** Where a bound is asked for that needs one. */
  readonly decomposition?: { readonly dualize?: string | readonly string[]; readonly decomposition?: string };
}

/** What has been found since the last message. */
export interface TrialUpdate {
  readonly trial?: Partial<Trial>;
  readonly bound?: Partial<BoundTrial>;
  readonly pattern?: BlockPattern;
  /** A line of the solver's log. */
  readonly log?: string;
}
