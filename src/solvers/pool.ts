import { feasibilityTolerance } from "../runtime/tolerances.js";
import type { Point } from "./solution.js";

/** The best few of the distinct solutions that a search comes across. */
export class SolutionPool {
  /** The best comes first. */
  readonly entries: { readonly point: Point; readonly objective: number }[] = [];
  private readonly capacity: number;
  private readonly direction: number;
  private readonly columnCount: number;

  /** Solutions are told apart by their first `columnCount` values, since any others belong to a reformulation. */
  constructor(capacity: number, direction: number, columnCount: number) {
    this.capacity = capacity;
    this.direction = direction;
    this.columnCount = columnCount;
  }

  add(point: Point, objective: number): void {
    const { entries, direction } = this;
    const own = point.values.subarray(0, this.columnCount);
    const isSame = ({ values }: Point): boolean =>
      own.every(
        (value, j) => Math.abs(value - values[j]) <= feasibilityTolerance * Math.max(1, Math.abs(value)),
      );
    if (this.capacity === 0 || entries.some((entry) => isSame(entry.point))) return;
    const place = entries.findLastIndex((entry) => direction * entry.objective <= direction * objective) + 1;
    entries.splice(place, 0, { point, objective });
    entries.length = Math.min(entries.length, this.capacity);
  }
}
