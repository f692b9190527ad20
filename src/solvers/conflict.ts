import { listOf } from "../io/wording.js";
import type { DeclaredModel } from "../model/declared.js";
import type { Model } from "../model/model.js";
import { columnName, rowName } from "../model/names.js";
import { reformulate } from "../model/reformulate.js";
import { familyLabel } from "../model/separators.js";
import { InputError } from "../runtime/errors.js";
import { Limits, type RunOptions } from "../runtime/limits.js";
import { type OptionNames, warnOfUnknownOptions } from "../runtime/warnings.js";
import { loadSolver, type SolverChoice } from "./load.js";
import { type Outcome, type SessionOptions, type Solver, withSession } from "./solver.js";

/** Constraints and bounds that cannot all hold. */
export interface Conflict {
  /** Rows and ordered sets, by name. */
  readonly constraints: readonly string[];
  /** Variables' bounds, by the variable's name. */
  readonly bounds: readonly {
    readonly variable: string;
    readonly side: "lower" | "upper";
    readonly value: number;
  }[];
  /** Whether they could hold if integer variables were continuous. */
  readonly needsIntegrality: boolean;
  /** Whether leaving out any one of them resolves the conflict. It is false if a limit left that open. */
  readonly minimal: boolean;
  /** All of this in a sentence. */
  readonly message: string;
}

/** A part of a model that can be left out. */
interface Condition {
  readonly kind: "row" | "set" | "lower" | "upper";
  readonly index: number;
}

/** Options of `findConflict`. */
export interface ConflictOptions extends Pick<RunOptions, "timeLimit" | "signal"> {
  /** A name, or a solver itself. The default is "highs". */
  readonly solver?: SolverChoice;
}

const optionNames: OptionNames<ConflictOptions> = { timeLimit: true, signal: true, solver: true };

/** A solve may take this many nodes, and this multiple of those that proved the whole model infeasible. */
const nodeBudget = { least: 2000, multiple: 10 };
/** A message names no more constraints, and no more bounds. */
const longestList = 12;

/**
 * Names a small set of constraints and bounds that makes a model infeasible, or gives null if it is feasible. A model
 * whose feasibility hangs on its lazy rows is refused.
 */
export async function findConflict(model: Model, options: ConflictOptions = {}): Promise<Conflict | null> {
  warnOfUnknownOptions("findConflict", options, optionNames);
  const conflict = await findDeclaredConflict(model.owner.declared(), new Limits(options), options.solver);
  if (conflict === undefined)
    throw new InputError(
      "The model was neither solved nor proved infeasible within the limits. Allow more time.",
    );
  const lazy = model.owner.separators.filter(({ kind }) => kind === "lazy");
  if (conflict || lazy.length === 0) return conflict;
  throw new InputError(
    `findConflict cannot search the ${lazy.map(familyLabel).join(" or the ")}, and the rest of the model is ` +
      "feasible. Use solve to see whether the whole is, or write the suspect rows as constraints.",
  );
}

/** QuickXplain (Junker 2004): about k log n solves for k conditions among n. Undefined if the limits leave the question open. */
export async function findDeclaredConflict(
  model: DeclaredModel,
  limits: Limits,
  choice?: SolverChoice,
): Promise<Conflict | null | undefined> {
  const solver = await loadSolver(choice);
  let minimal = true;
  let relax = true;
  let nodeLimit: number | undefined;
  const isInfeasible = async (kept: readonly Condition[]): Promise<boolean> => {
    await limits.yieldToEvents();
    const options = { ...limits.nested(), relax, nodeLimit, solutionLimit: 1, confirm: !relax };
    const outcome = limits.expired ? undefined : solveCold(solver, restrict(model, kept), options);
    const infeasible = outcome?.status === "infeasible";
    minimal &&= infeasible || Boolean(outcome?.values);
    // An integer variable that has lost its bounds can be branched on for ever.
    if (infeasible) nodeLimit ??= nodeBudget.least + nodeBudget.multiple * outcome.nodes;
    return infeasible;
  };
  /** A part of `candidates` that is infeasible with `base`, given that all of them are. */
  const narrow = async (base: Condition[], candidates: Condition[], grown: boolean): Promise<Condition[]> => {
    if (limits.expired) {
      minimal = false;
      return candidates;
    }
    if (grown && (await isInfeasible(base))) return [];
    if (candidates.length <= 1) return candidates;
    const [front, back] = [
      candidates.slice(0, candidates.length >> 1),
      candidates.slice(candidates.length >> 1),
    ];
    const fromBack = await narrow([...base, ...front], back, true);
    return [...(await narrow([...base, ...fromBack], front, fromBack.length > 0)), ...fromBack];
  };

  const all = conditionsOf(model);
  // Linear programs are quick, so integrality is brought in only if the conflict needs it.
  relax = await isInfeasible(all);
  minimal = true;
  if (!relax && !(await isInfeasible(all))) return minimal ? null : undefined;
  const conflict = await narrow([], all, true);
  return describe(model, conflict, { minimal, needsIntegrality: !relax });
}

/** Bounds come first, so that the search drops rows rather than bounds where it has the choice. */
function conditionsOf(model: DeclaredModel): Condition[] {
  const conditions: Condition[] = [];
  // These bounds are part of what the variable is.
  const kept = new Set([
    ...(model.semiContinuous ?? []),
    ...(model.indicators ?? []).map(({ column }) => column),
  ]);
  model.cost.forEach((_, index) => {
    if (model.lower[index] > -Infinity && !kept.has(index)) conditions.push({ kind: "lower", index });
    if (model.upper[index] < Infinity && !kept.has(index)) conditions.push({ kind: "upper", index });
  });
  const definitions = new Set(model.definitions?.map(({ row }) => row));
  for (const index of model.rowLower.keys())
    if (!definitions.has(index)) conditions.push({ kind: "row", index });
  for (const index of model.sets?.keys() ?? []) conditions.push({ kind: "set", index });
  return conditions;
}

/** The model without its objective, and without the conditions that are not kept. */
function restrict(model: DeclaredModel, kept: readonly Condition[]): DeclaredModel {
  const [lower, upper] = [model.lower.slice(), model.upper.slice()];
  for (const { kind, index } of conditionsOf(model)) {
    if (kind === "lower") lower[index] = -Infinity;
    if (kind === "upper") upper[index] = Infinity;
  }
  const [rowLower, rowUpper] = [model.rowLower.map(() => -Infinity), model.rowUpper.map(() => Infinity)];
  for (const { kind, index } of kept) {
    if (kind === "lower") lower[index] = model.lower[index];
    if (kind === "upper") upper[index] = model.upper[index];
    if (kind === "row") [rowLower[index], rowUpper[index]] = [model.rowLower[index], model.rowUpper[index]];
  }
  const sets = kept.flatMap(({ kind, index }) => (kind === "set" ? (model.sets?.[index] ?? []) : []));
  const quadraticRows = model.quadraticRows?.filter(
    ({ row }) => rowLower[row] > -Infinity || rowUpper[row] < Infinity,
  );
  const cost = model.cost.map(() => 0);
  return {
    ...model,
    cost,
    quadratic: undefined,
    definitions: [],
    lower,
    upper,
    rowLower,
    rowUpper,
    sets,
    quadraticRows,
    allowBranching: true,
  };
}

function solveCold(solver: Solver, model: DeclaredModel, options: SessionOptions): Outcome {
  return withSession(solver, reformulate(model), (session) => session.solve(options));
}

function describe(
  model: DeclaredModel,
  conditions: Condition[],
  facts: Pick<Conflict, "minimal" | "needsIntegrality">,
): Conflict {
  const constraints = conditions.flatMap(({ kind, index }) => {
    if (kind === "set") return model.sets?.[index].name ?? [];
    return kind === "row" ? rowName(model, index) : [];
  });
  const bounds = conditions.flatMap(({ kind: side, index }) =>
    side === "lower" || side === "upper"
      ? { variable: columnName(model, index), side, value: model[side][index] }
      : [],
  );
  const parts = [
    constraints.map((name) => `"${name}"`),
    bounds.map(({ variable, side, value }) => `${variable} ${side === "lower" ? "≥" : "≤"} ${value}`),
  ].map((items) => listOf(items, longestList));
  const whole = facts.needsIntegrality ? " with the integer variables whole" : "";
  return {
    constraints,
    bounds,
    ...facts,
    message: `These cannot all hold${whole}: ${parts.filter(Boolean).join("; ")}.`,
  };
}
