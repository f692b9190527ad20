import { total } from "../../../collections/arrays.js";
import { integralityTolerance } from "../../../runtime/tolerances.js";
import { valueAt } from "../blocks/routine.js";
import type { BlockPoint, Branch, NodeState, Range } from "../node.js";
import type { Decomposed, Group } from "../structure/groups.js";
import { byIntegerPart, type Recovered } from "./recovery.js";
import type { Tightening } from "./tightening.js";

/** A point that a dive could give to more of its group's blocks. */
interface Candidate {
  readonly point: BlockPoint;
  /** How many blocks of the group have been given any point, and how many this one. */
  readonly used: number;
  readonly earlier: number;
  /** Its weight in the solution beyond that. */
  readonly rest: number;
}

/**
 * The steps of a dive (Sadykov et al. 2019): give a block the point that the solution uses most. Propagation through the
 * linking rows then keeps pricing to columns that fit what is left.
 */
export function* fixingSteps(
  { shares }: Recovered,
  { decomposed, tightening, state }: { decomposed: Decomposed; tightening: Tightening; state: NodeState },
): Generator<Branch> {
  const { groups } = decomposed;
  const given = state.groups.map(({ fixed }) => {
    const counts = new Map<string, number>();
    for (const { point, count } of fixed)
      counts.set(point.integerKey, (counts.get(point.integerKey) ?? 0) + count);
    return counts;
  });
  const candidates = groups.flatMap((group, g): Candidate[] => {
    const used = total([...given[g].values()]);
    if (used === group.copies.length) return [];
    return byIntegerPart(shares[g].filter(({ point }) => !point.isRay)).flatMap(
      ({ shares: [{ point }], weight }) => {
        const earlier = given[g].get(point.integerKey) ?? 0;
        const rest = weight - earlier;
        return point.integerKey !== "" && rest > integralityTolerance ? { point, used, earlier, rest } : [];
      },
    );
  });
  for (const { point, used, earlier, rest } of candidates.sort((a, b) => b.rest - a.rest)) {
    const group = groups[point.group];
    const count = Math.max(1, Math.floor(rest + integralityTolerance));
    const ranges = group.copies
      .slice(used, used + count)
      .flatMap((columns) => rangesAt(point, group, columns));
    const decision = tightening.decide(state.box, ranges);
    if (!decision) continue;
    const isSame = (other: BlockPoint): boolean =>
      other.group === point.group && !other.isRay && other.integerKey === point.integerKey;
    const row = {
      lower: earlier + count,
      upper: Infinity,
      coefficient: (other: BlockPoint) => Number(isSame(other)),
    };
    yield {
      ...decision,
      group: point.group,
      fixed: { point, count },
      // The points that identical blocks have been given need not fit what is left for the others.
      allows: (other) =>
        decision.allows(other) || isSame(other) || (!other.isRay && given[other.group].has(other.integerKey)),
      row: group.copies.length > 1 ? row : undefined,
    };
  }
}

/** Fixes the integer columns of one of a group's blocks at a point. */
function rangesAt(point: BlockPoint, { model }: Group, columns: Int32Array): Range[] {
  return Array.from(columns).flatMap((column, j) => {
    const value = valueAt(point, j);
    return model.integer[j] ? { column, lower: value, upper: value } : [];
  });
}
