import { integralityTolerance } from "../../../runtime/tolerances.js";
import { valueAt } from "../blocks/routine.js";
import { type BlockPoint, type Branch, integerKey, type NodeState } from "../node.js";
import type { Decomposed, Group } from "../structure/groups.js";
import { byIntegerPart, type Recovered } from "./recovery.js";
import type { Tightening } from "./tightening.js";

/**
 * The steps of a dive (Sadykov et al. 2019): give a block the point that the solution uses most. Propagation through the
 * linking rows then keeps pricing to columns that fit what is left.
 */
export function* fixingSteps(
  { shares }: Recovered,
  { decomposed, tightening, state }: { decomposed: Decomposed; tightening: Tightening; state: NodeState },
): Generator<Branch> {
  const candidates = decomposed.groups.flatMap((group, g) => {
    const { fixed } = state.groups[g];
    const used = fixed.reduce((sum, { count }) => sum + count, 0);
    if (used === group.copies.length) return [];
    const given = new Map<string, number>();
    for (const { point, count } of fixed)
      given.set(integerKey(point, group), (given.get(integerKey(point, group)) ?? 0) + count);
    const points = shares[g].filter(({ point }) => !point.isRay);
    return byIntegerPart(points, group).flatMap(({ shares: [{ point }], weight }) => {
      const key = integerKey(point, group);
      const earlier = given.get(key) ?? 0;
      return key !== "" && weight - earlier > integralityTolerance
        ? { group, point, used, earlier, rest: weight - earlier }
        : [];
    });
  });
  for (const { group, point, used, earlier, rest } of candidates.sort((a, b) => b.rest - a.rest)) {
    const count = Math.max(1, Math.floor(rest + integralityTolerance));
    const ranges = group.copies.slice(used, used + count).flatMap((columns) =>
      Array.from(columns, (column, j) => ({
        column,
        lower: valueAt(point, j),
        upper: valueAt(point, j),
      })).filter((_, j) => group.model.integer[j]),
    );
    const decision = tightening.decide(state.box, ranges);
    if (!decision) continue;
    const step = { ...decision, group: point.group, fixed: { point, count } };
    if (group.copies.length === 1) {
      yield step;
      continue;
    }
    // The points that blocks have been given need not fit what is left for the others.
    const kept = decomposed.groups.map((each, g) =>
      isAmong(each, [
        ...state.groups[g].fixed.map((one) => one.point),
        ...(g === point.group ? [point] : []),
      ]),
    );
    const isSame = isAmong(group, [point]);
    yield {
      ...step,
      allows: (other) => decision.allows(other) || kept[other.group](other),
      row: {
        lower: earlier + count,
        upper: Infinity,
        coefficient: (other) => Number(other.group === point.group && isSame(other)),
      },
    };
  }
}

/** Tests whether a point of a group agrees with one of these in its integer columns. */
function isAmong(group: Group, points: readonly BlockPoint[]): (point: BlockPoint) => boolean {
  const keys = new Set(points.map((point) => integerKey(point, group)));
  return (point) => keys.has(integerKey(point, group));
}
