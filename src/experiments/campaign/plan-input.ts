import type { MethodDefinition } from "../../framework/problem.js";
import type { ProblemTypes, Typed } from "../../framework/problem-types.js";
import type { SolverName } from "../../solvers/load.js";
import type { Values } from "./job.js";
import type { Shard } from "./shards.js";

/** A list stands for each of its values in turn, in every combination with the other lists. */
type OneOrMore<Value> = Value | readonly Value[];

/** A name, the path of a module, or what `defineMethod` gives where a module exports it. */
type MethodChoice = string | MethodDefinition<never, unknown>;

/** The limits of a run. A method's own override an instance's, which override the plan's. */
interface RunLimits {
  /** Wall seconds. The default suits the instance. */
  readonly timeLimit?: number;
  /** Rounds of the main loop, which make a run repeatable. */
  readonly iterations?: number;
  /** Stop once the proven gap is at most this fraction. */
  readonly gap?: number;
  /** The default divides the cores among the runs that go on at one time. */
  readonly threads?: number;
}

/** Instances of a plan. Give one of `files`, `set` and `generate`. */
interface InstanceInput extends RunLimits {
  /** Paths or globs, looked for beside the plan and then in the data folder. */
  readonly files?: OneOrMore<string>;
  /** A benchmark set, or a folder of one. */
  readonly set?: string;
  /** A generator's parameters. */
  readonly generate?: Values;
  /** The default is the problem's first. */
  readonly generator?: string;
  /** The generator's seeds. */
  readonly seeds?: readonly number[];
  /** Reading options. */
  readonly options?: Values;
}

/** A method of a plan, with its variants. */
interface MethodInput extends Omit<RunLimits, "threads"> {
  /** A method of `solve`. */
  readonly method?: MethodChoice;
  /** A method of `bound`. */
  readonly bound?: MethodChoice;
  /** What the tables call it. */
  readonly name?: string;
  /** For methods that build a model: names, or paths of modules. */
  readonly formulation?: OneOrMore<string>;
  /** The method's parameters, each a value or a list of values to try. */
  readonly parameters?: Values;
  /** Threads of each run. */
  readonly threads?: OneOrMore<number>;
  /** Replaces the plan's. */
  readonly solver?: OneOrMore<SolverName>;
}

/** A plan as a program writes it, with the keys of a plan file. Its paths start from the working directory. */
export interface PlanInput extends RunLimits {
  /** The name of a built-in problem, the path of a module, or what `defineProblem` gives where a module exports it. */
  readonly problem: string | Typed<ProblemTypes>;
  /** A bare string stands for `files`. */
  readonly instances: OneOrMore<string | InstanceInput>;
  /** A bare method stands for `{ method }`. The default is "auto". */
  readonly methods?: OneOrMore<MethodChoice | MethodInput>;
  /** Each method runs with each. */
  readonly solver?: OneOrMore<SolverName>;
  /** The default is `[1]`. */
  readonly seeds?: readonly number[];
  /** Reading options for every instance. */
  readonly options?: Values;
  /** A heading for the tables, and the name of the default folder. */
  readonly title?: string;
  /** A CSV file of best-known values. */
  readonly bestKnown?: string;
  /** The shift of the geometric mean of times. The default is 1 second. */
  readonly shift?: number;
}

/** What a caller changes in a plan, as for running a sample of it. The limits replace all of the plan's. */
export interface PlanOverrides extends RunLimits {
  /** Replaces the plan's seeds. */
  readonly seed?: number;
  /** Regular expressions, of which an instance's name must match one. */
  readonly only?: readonly string[];
  /** Only these of the plan's methods. */
  readonly methods?: readonly string[];
  /** Each is set for every method that has it. Text is read as `--param` reads it. */
  readonly parameters?: Values;
  /** Replace the plan's solvers. */
  readonly solvers?: readonly SolverName[];
}

/** Where a campaign lives, and which runs of its plan count. */
export interface CampaignOptions extends PlanOverrides {
  /** Where the log goes. The default is campaigns/<name of the plan>. */
  readonly folder?: string;
  /** The folder of benchmark files. The default is $MATHEUR_DATA, or else ~/.cache/matheur. */
  readonly data?: string;
  /** Only this share of the runs, with a log of its own. */
  readonly shard?: Shard;
  /** Counts the runs that failed as still to be made. */
  readonly retry?: boolean;
  /** Writes each run's result into the folder's results/. */
  readonly keepResults?: boolean;
}
