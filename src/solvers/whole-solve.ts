import { directionOf, isQuadratic, objectiveValue, type SparseModel } from "../model/sparse.js";
import { findViolations } from "../model/violations.js";
import { Limits } from "../runtime/limits.js";
import type { StopReason } from "../runtime/result.js";
import { optimalityTolerance } from "../runtime/tolerances.js";
import { mayRunAway, primalRay, provingDuals, reducedCostsOf } from "./certificates.js";
import type { SolverAnswer, SolverDefinition, SolverRequest } from "./definition.js";
import { type ScaledModel, scaledMinimisation } from "./scaling.js";
import { emptyOutcome, infeasibleOutcome, type Outcome, type SessionOptions, spread } from "./solver.js";
import { StoredSession } from "./stored-session.js";

export function isLinearProgram(model: SparseModel): boolean {
  return !model.integer && !isQuadratic(model) && !model.sets?.length;
}

/** One call of a definition's `solve`, and the judging of its answer. */
export class WholeSolve {
  private readonly definition: SolverDefinition;
  private readonly model: SparseModel;
  private readonly options: SessionOptions;
  private readonly scaled: ScaledModel;
  private readonly limits: Limits;
  private readonly direction: number;

  constructor(definition: SolverDefinition, model: SparseModel, options: SessionOptions) {
    this.definition = definition;
    this.model = model;
    this.options = options;
    this.scaled = scaledMinimisation(model);
    this.limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
    this.direction = directionOf(model);
  }

  run(): Outcome {
    const { model, limits, direction } = this;
    if (limits.stoppedBy) return { ...emptyOutcome(direction), stoppedBy: limits.stoppedBy };
    const crossed = (lower: Float64Array, upper: Float64Array): boolean =>
      lower.some((low, k) => low > upper[k]);
    const { lower, upper, rowLower, rowUpper } = this.scaled.model;
    if (crossed(lower, upper) || crossed(rowLower, rowUpper)) return this.infeasible;
    if (model.cost.length === 0) {
      const holds = findViolations(model, []).length === 0;
      return this.judge({
        status: holds ? "optimal" : "infeasible",
        values: [],
        duals: rowLower.map(() => 0),
      });
    }
    const answer = this.ask(this.scaled.model, this.request);
    // cbc, for one, calls some unbounded models infeasible.
    const doubtful = answer.status === "unbounded" || (answer.status === "infeasible" && this.hasRay());
    return {
      ...this.judge(doubtful ? this.askFeasibility() : answer),
      nodes: answer.nodes ?? 0,
    };
  }

  private get infeasible(): Outcome {
    return infeasibleOutcome(this.direction, this.options.cutoff);
  }

  private get request(): SolverRequest {
    const { gap, seed, nodeLimit, solutionLimit, cutoff, tuning, onLog, start } = this.options;
    const limited = cutoff !== undefined && Number.isFinite(cutoff) && !isLinearProgram(this.model);
    return {
      ...{ gap, seed, nodeLimit, solutionLimit, tuning, onLog },
      cutoff: limited ? this.scaled.scale * cutoff : undefined,
      start: start && this.model.integer && spread(start, this.model.cost.length),
    };
  }

  private ask(model: SparseModel, request: SolverRequest): SolverAnswer {
    const { timeLimit, signal } = this.limits.nested();
    return this.definition.solve(model, {
      ...request,
      signal,
      timeLimit: timeLimit === Infinity ? undefined : timeLimit,
    });
  }

  private hasRay(): boolean {
    const { model } = this.scaled;
    if (isQuadratic(model) || model.sets?.length || !mayRunAway(model, 1) || this.limits.expired)
      return false;
    const solveCone = (cone: SparseModel): Outcome => {
      const { values } = this.ask({ ...cone, integer: undefined }, {});
      return { ...emptyOutcome(1), values: values ? cone.cost.map((_, j) => values[j]) : null };
    };
    return primalRay(model, { open: (cone) => new StoredSession(cone, solveCone) }) !== undefined;
  }

  /** With an unbounded relaxation, the model is unbounded exactly if it has a solution. */
  private askFeasibility(): SolverAnswer {
    const { model } = this.scaled;
    const { nodeLimit, tuning } = this.options;
    const { status, values, message } = this.ask(
      { ...model, cost: model.cost.map(() => 0), quadratic: undefined },
      { nodeLimit, tuning },
    );
    if (values && status !== "infeasible")
      return findViolations(model, values).length === 0
        ? { status: "unbounded" }
        : {
            status: "failed",
            message: `${this.definition.name} could not tell an unbounded model from an infeasible one.`,
          };
    return { status: status === "unbounded" ? "failed" : status, message };
  }

  private judge(answer: SolverAnswer): Outcome {
    const { model, options, direction, limits } = this;
    if (answer.status === "optimal" && !answer.values)
      answer = {
        status: "failed",
        message: `${this.definition.name} claimed an optimum, but gave no solution.`,
      };
    const { status } = answer;
    const nothing = emptyOutcome(direction);
    if (status === "unbounded") return { ...nothing, status };
    // A solver that is stopped in the middle of its presolve may take that for infeasibility.
    if (status === "infeasible")
      return limits.stoppedBy ? { ...nothing, stoppedBy: limits.stoppedBy } : this.infeasible;
    const stoppedBy =
      status === "optimal" ? "finished" : (limits.stoppedBy ?? (status === "failed" ? "finished" : status));
    const message = stoppedBy === "finished" || stoppedBy === "memory" ? answer.message : undefined;
    const cutoff = direction * (options.cutoff ?? direction * Infinity);
    const claimed = Math.min((answer.bound ?? -Infinity) / Math.abs(this.scaled.scale), cutoff);
    const stopped: Outcome = { ...nothing, stoppedBy, bound: direction * claimed, message };
    const given = answer.values;
    if (!given) return stopped;

    const values = model.cost.map((_, j) => (model.integer?.[j] ? Math.round(given[j]) : given[j]) + 0);
    const [violation] = findViolations(model, values);
    if (violation) return this.retry(stoppedBy, violation.message);
    const objective = objectiveValue(model, values);
    if (direction * objective >= cutoff) return status === "optimal" ? this.infeasible : stopped;
    if (model.integer) options.onIncumbent?.(values.slice(), objective);
    const bound = status === "optimal" && answer.bound === undefined ? Infinity : claimed;
    const noise = optimalityTolerance * Math.max(Math.abs(objective), 1 / Math.abs(this.scaled.scale));
    if (direction * objective - bound > noise)
      return {
        ...stopped,
        status: "feasible",
        values,
        objective,
        stoppedBy: status === "optimal" ? "gap" : stoppedBy,
      };
    const optimal: Outcome = { ...nothing, status: "optimal", values, objective, bound: objective };
    return isLinearProgram(model) ? { ...optimal, ...this.sensitivity(objective, answer) } : optimal;
  }

  private retry(stoppedBy: StopReason, fault: string): Outcome {
    const { definition, model, options, limits } = this;
    if (!options.tuning?.precise && !limits.expired) {
      const tuning = { ...options.tuning, precise: true };
      return new WholeSolve(definition, model, { ...options, ...limits.nested(), tuning }).run();
    }
    const message = `The best point of ${definition.name} failed the check, so it was left out. ${fault}`;
    return { ...emptyOutcome(this.direction), stoppedBy, message };
  }

  private sensitivity(objective: number, answer: SolverAnswer): Partial<Outcome> {
    const { model, scale, rowScale } = this.scaled;
    const guess = answer.duals && rowScale.map((_, i) => answer.duals?.[i] ?? 0);
    const proved = provingDuals(model, scale * objective, (dual) => this.ask(dual, {}).values, guess);
    const duals = proved?.map((y, i) => (y * rowScale[i]) / scale + 0);
    return duals ? { duals, reducedCosts: reducedCostsOf(this.model, duals) } : {};
  }
}
