import { BinaryHeap } from "../collections/binary-heap.js";
import { directionOf, objectiveValue, type SparseModel } from "../model/sparse.js";
import { Limits } from "../runtime/limits.js";
import type { StopReason } from "../runtime/result.js";
import { fractionality, roundingTolerance, zeroTolerance } from "../runtime/tolerances.js";
import { wholeBounds, wholeValues } from "./integers.js";
import { emptyOutcome, infeasibleOutcome, type Outcome, type SessionOptions } from "./solver.js";

/** Solves the continuous relaxation within the given ranges of the columns. */
type RelaxationSolver = (lower: Float64Array, upper: Float64Array, limits: SessionOptions) => Outcome;

/** A node is its parent with one bound changed. */
interface Node {
  readonly parent?: Node;
  readonly column: number;
  readonly side: "lower" | "upper";
  readonly value: number;
  /** The parent's objective, as a minimisation. */
  readonly bound: number;
  readonly depth: number;
}

/**
 * Best-first branch and bound (Land and Doig 1960) with no presolve, cuts or propagation, so that its claims rest on
 * the linear programs alone. A node whose program is not settled keeps its parent's bound. An unbounded relaxation
 * gives `unbounded`, though the model may then be infeasible too.
 */
export function searchPlainTree(
  model: SparseModel,
  relaxation: RelaxationSolver,
  options: SessionOptions,
): Outcome {
  const direction = directionOf(model);
  const { nodeLimit = Infinity, solutionLimit = Infinity } = options;
  const limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
  const open = new BinaryHeap<Node>(
    (a, b) => a.bound < b.bound || (a.bound === b.bound && a.depth > b.depth),
  );
  open.push({ column: -1, side: "lower", value: 0, bound: -Infinity, depth: 0 });
  let best = emptyOutcome(direction);
  let ceiling = direction * (options.cutoff ?? direction * Infinity);
  let unsettled = Infinity;
  let nodes = 0;
  let solutions = 0;
  let stoppedBy: StopReason | undefined;
  const prunes = (bound: number): boolean => bound >= ceiling - (best.values ? noiseIn(ceiling) : 0);

  /** Gives the child to dive into, if any. */
  const visit = (
    node: Node,
    { status, values, objective }: Outcome,
    [lower, upper]: Ranges,
  ): Node | undefined => {
    if (status === "infeasible") return undefined;
    if (status !== "optimal") unsettled = Math.min(unsettled, node.bound);
    const bound = status === "optimal" ? direction * objective : node.bound;
    if (!values || prunes(bound)) return undefined;
    const point = values.map((value, j) =>
      model.integer?.[j] ? Math.min(upper[j], Math.max(lower[j], value)) : value,
    );
    const column = mostFractional(model, point);
    if (column < 0) {
      const whole = wholeValues(model, point);
      const value = objectiveValue(model, whole);
      if (direction * value >= ceiling) return undefined;
      best = { ...best, status: "feasible", values: whole, objective: value };
      ceiling = direction * value;
      solutions++;
      options.onIncumbent?.(whole.slice(), value);
      return undefined;
    }
    const child = { parent: node, column, bound, depth: node.depth + 1 };
    const down: Node = { ...child, side: "upper", value: Math.floor(point[column]) };
    const up: Node = { ...child, side: "lower", value: Math.ceil(point[column]) };
    const [near, far] = point[column] - down.value < 0.5 ? [down, up] : [up, down];
    open.push(far);
    return near;
  };

  // Diving finds solutions early. Its length is limited, since along an unbounded integer it need never end.
  const longestDive = 2 * model.cost.length;
  while (open.size > 0 && !stoppedBy) {
    let node = open.pop();
    for (let steps = 0; node && !prunes(node.bound); steps++) {
      stoppedBy = nodes >= nodeLimit || solutions >= solutionLimit ? "iterations" : limits.stoppedBy;
      if (stoppedBy || steps > longestDive) {
        open.push(node);
        break;
      }
      const ranges = rangesAt(model, node);
      const outcome = relaxation(...ranges, limits.nested());
      nodes++;
      if (outcome.status === "unbounded" && !node.parent) return { ...outcome, nodes };
      node = visit(node, outcome, ranges);
    }
  }

  const weakest = Math.min(unsettled, open.peek()?.bound ?? Infinity);
  if (!prunes(weakest))
    return {
      ...best,
      bound: direction * weakest,
      stoppedBy: stoppedBy ?? limits.stoppedBy ?? "finished",
      nodes,
    };
  if (!best.values) return { ...infeasibleOutcome(direction, options.cutoff), nodes };
  return { ...best, status: "optimal", bound: best.objective, nodes };
}

/** Wide integers give objectives of ten digits, in which a whole unit must not pass for a rounding error. */
function noiseIn(objective: number): number {
  const size = Math.abs(objective);
  return roundingTolerance * Math.min(1, size) + zeroTolerance * size;
}

type Ranges = [lower: Float64Array, upper: Float64Array];

function rangesAt(model: SparseModel, leaf: Node): Ranges {
  const { lower, upper } = wholeBounds(model);
  for (let node = leaf; node.parent; node = node.parent) {
    const { column, side, value } = node;
    if (side === "lower") lower[column] = Math.max(lower[column], value);
    else upper[column] = Math.min(upper[column], value);
  }
  return [lower, upper];
}

/** −1 if all are whole. Even a tiny fraction is branched on, since beside a big-M it can switch a row off. */
function mostFractional({ integer }: SparseModel, values: Float64Array): number {
  let column = -1;
  let largest = 0;
  integer?.forEach((whole, j) => {
    const fraction = whole ? fractionality(values[j]) : 0;
    if (fraction > largest) [column, largest] = [j, fraction];
  });
  return column;
}
