// Compiled, never run. Where a released line of api/library.txt has been widened, its earlier form stands here, and
// the compiler proves that the present one can take its place.

import type {
  BranchAndPriceOptions,
  Combination,
  Conflict,
  Decision,
  Decomposition,
  FixAndOptimizeOptions,
  InputOf,
  Instance,
  InstanceOptions,
  InstanceResult,
  LagrangeanOptions,
  LagrangeanRelaxation,
  LagrangeanResult,
  LocalBranchingOptions,
  Model,
  ModelSolution,
  ProblemName,
  ReadOptionsOf,
  ReducedModel,
  RegionSearch,
  Result,
  RunOptions,
  SizeReductionOptions,
  SolutionOf,
  SolveOptions,
  Solver,
  Source,
  UserFormulation,
  Verdict,
} from "matheur";
import * as matheur from "matheur";

type SolverName = "highs" | "javascript-lp-solver";
type RunMethod = <Name extends ProblemName>(
  instance: Instance<Name>,
  options?: InstanceOptions<Name>,
) => Promise<InstanceResult<Name>>;

export const functions: {
  boundInstance: RunMethod;
  solveInstance: RunMethod;
  branchAndPrice: <Data, Branch extends Decision<Data>>(
    problem: Decomposition<Data, Branch>,
    options?: BranchAndPriceOptions,
  ) => Promise<Result<Combination<Data>>>;
  checkSolution: <Name extends ProblemName>(
    instance: Instance<Name>,
    solution: SolutionOf<Name>,
  ) => Promise<Verdict>;
  createInstance: <Name extends ProblemName>(name: Name, input: InputOf<Name>) => Promise<Instance<Name>>;
  findConflict: (
    model: Model,
    options?: Pick<RunOptions, "timeLimit" | "signal">,
  ) => Promise<Conflict | null>;
  fixAndOptimize: (model: Model, options: FixAndOptimizeOptions) => Promise<Result<ModelSolution>>;
  loadSolver: (name?: SolverName) => Promise<Solver>;
  optimizeRegions: <Solution, Region>(
    search: RegionSearch<Solution, Region>,
    options?: RunOptions,
  ) => Promise<Result<Solution>>;
  readInstance: <Name extends ProblemName>(
    name: Name,
    file: string | Source | readonly Source[],
    options?: ReadOptionsOf<Name>,
  ) => Promise<Instance<Name>>;
  renderReport: (instance: Instance, result: InstanceResult) => Promise<string>;
  sizeReduction: <Solution>(
    reduce: (level: number) => ReducedModel<Solution> | undefined,
    options?: SizeReductionOptions,
  ) => Promise<Result<Solution>>;
  solve: (model: Model, options?: SolveOptions) => Promise<Result<ModelSolution>>;
  solveLagrangeanDual: <Solution = never>(
    relaxation: LagrangeanRelaxation<Solution>,
    options?: LagrangeanOptions,
  ) => Promise<LagrangeanResult<Solution>>;
} = matheur;

export const options = (
  method: string,
  name: SolverName,
  solver: Solver,
): [InstanceOptions, SolveOptions, LocalBranchingOptions, SizeReductionOptions] => [
  { method },
  { solver: name },
  { solver },
  { solver },
];

export const names = <Name extends ProblemName>(
  instance: Instance<Name>,
  result: InstanceResult<Name>,
): [Name, Name] => [instance.problem, result.problem];

export const recorded = ({
  options,
}: InstanceResult): {
  readonly timeLimit?: number;
  readonly iterations?: number;
  readonly gap?: number;
  readonly formulation?: string;
  readonly parameters: Readonly<Record<string, unknown>>;
} => options;

export const formulation = (
  build: () => Model | { readonly model: Model; decode(solution: ModelSolution): SolutionOf<"cpmp"> },
): UserFormulation<"cpmp"> => build;

export const points = ({
  space,
}: Parameters<UserFormulation<"cpmp">>[0]):
  | {
      readonly clients: Float64Array;
      readonly sites: Float64Array;
      readonly dimension: number;
      readonly metric: string;
    }
  | undefined => (space.kind === "points" ? space : undefined);
