import type { SparseModel } from "../../model/sparse.js";
import type { Run } from "../../runtime/run.js";
import type { Outcome } from "../../solvers/solver.js";
import { withDive } from "./good-start.js";
import { haltIfOutOfMemory, ModelSearch, type OpeningOptions, stepOptions } from "./model-search.js";
import { type Incumbent, type SearchedModel, verified } from "./searched-model.js";
import { type SubproblemOptions, solveSubproblem } from "./subproblem.js";

/** A driver's best solution, and the solves of restricted models by which it looks for better ones. */
export class RestrictedSearch {
  best: Incumbent | undefined;
  private readonly run: Run<unknown>;
  private readonly subject: SearchedModel;
  private readonly options: OpeningOptions;

  /** Takes the start, and lets the solver work through its root and makes a dive, unless the options say not to. */
  constructor(run: Run<unknown>, subject: SearchedModel, options: OpeningOptions) {
    this.run = run;
    this.subject = subject;
    this.options = options;
    const first = this.withWholeModel((search) => search.begin(options));
    this.best = withDive(run, subject, options, first);
  }

  /** The continuous relaxation, or nothing if the run ends first or there is none. */
  relax(): Outcome | undefined {
    if (this.run.stopped) return undefined;
    const outcome = this.withWholeModel((search) => search.solve({ relax: true }));
    if (outcome.status === "infeasible" && !this.best) this.run.prove("infeasible");
    if (outcome.status !== "optimal") return undefined;
    this.run.tighten(outcome.bound);
    return outcome;
  }

  /** Solves for the step limit, or else for `seconds`. A point that is a better solution of the whole model is kept. */
  solve(
    restricted: SparseModel,
    seconds: number,
    options: SubproblemOptions = {},
    separators = this.subject.separators,
  ): Outcome {
    const { run, subject } = this;
    const limits = stepOptions(run, {
      ...this.options,
      stepTimeLimit: this.options.stepTimeLimit ?? seconds,
    });
    const outcome = solveSubproblem({ solver: subject.solver, separators }, restricted, {
      ...limits,
      ...options,
      onIncumbent: (values) => this.offer(values),
    });
    if (outcome.values) this.offer(outcome.values);
    return haltIfOutOfMemory(run, outcome);
  }

  /** Gives the solver the whole model for all the time that is left. */
  finish(): void {
    const { run } = this;
    if (run.stopped) return;
    const outcome = this.withWholeModel((search) =>
      search.solve({
        ...stepOptions(run, run.limits.repeatable ? this.options : { tuning: this.options.tuning }),
        start: this.best?.values,
        gap: run.gap,
        onBound: (bound) => run.tighten(bound),
      }),
    );
    if (outcome.status === "infeasible" && !this.best) run.prove("infeasible");
    else run.tighten(outcome.bound);
    run.note(outcome.stoppedBy, outcome.message);
  }

  private offer(values: Float64Array): void {
    const { best, run, subject } = this;
    const solution = verified(subject, values);
    if (!solution || (best && run.direction * (best.objective - solution.objective) <= 0)) return;
    this.best = solution;
    subject.keep(solution.values, solution.objective);
  }

  private withWholeModel<Value>(work: (search: ModelSearch) => Value): Value {
    const search = new ModelSearch(this.run, this.subject);
    try {
      return work(search);
    } finally {
      search.session.dispose();
    }
  }
}
