import { MatrixBuilder } from "../../model/matrix-builder.js";
import type { SparseRows } from "../../model/separators.js";

/** lower ≤ values · x[indices] ≤ upper */
export interface Row {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly lower: number;
  readonly upper: number;
}

/** A row that was found during the search, a lazy one or a cutting plane. */
export interface Cut extends Row {
  /** For how many rounds in a row it has had no dual and has not been violated. */
  age: number;
  /** Set where the relaxation may be unbounded without it. */
  permanent: boolean;
}

/** A cut that is idle for this many rounds leaves the linear program. It stays in the pool. */
const retirementAge = 8;
/** The pool forgets its oldest cuts beyond this many cuts or coefficients, since every round reads all of them. */
const mostCuts = 20_000;
const mostCoefficients = 4_000_000;

/** The cuts found so far, each once. One that is forgotten is simply found again when it is needed. */
export class CutPool {
  cuts: Cut[] = [];
  private readonly byHash = new Map<number, Cut>();
  private readonly capacity: number;
  private coefficients = 0;

  constructor(capacity = mostCuts) {
    this.capacity = capacity;
  }

  /** Returns the pool's own copy of each row. */
  add({ lower, upper, entries: { starts, indices, values } }: SparseRows): Cut[] {
    if (this.coefficients > mostCoefficients || this.cuts.length > this.capacity) this.forgetOldest();
    return Array.from(lower, (_, k) =>
      this.insert({
        indices: indices.slice(starts[k], starts[k + 1]),
        values: values.slice(starts[k], starts[k + 1]),
        lower: lower[k],
        upper: upper[k],
        age: 0,
        permanent: false,
      }),
    );
  }

  /** The cuts with which a new linear program starts. */
  young(): Cut[] {
    return this.cuts.filter(isYoung);
  }

  private insert(cut: Cut): Cut {
    const hash = hashOf(cut);
    const twin = this.byHash.get(hash);
    if (twin && areEqual(twin, cut)) {
      twin.age = 0;
      return twin;
    }
    this.byHash.set(hash, cut);
    this.cuts.push(cut);
    this.coefficients += cut.indices.length;
    return cut;
  }

  private forgetOldest(): void {
    const median = Int32Array.from(this.cuts, ({ age }) => age).sort()[this.cuts.length >> 1];
    const kept = this.cuts.filter((cut) => isYoung(cut) || cut.age < median);
    if (kept.length === this.cuts.length) return;
    this.cuts = kept;
    this.byHash.clear();
    for (const cut of kept) this.byHash.set(hashOf(cut), cut);
    this.coefficients = kept.reduce((count, { indices }) => count + indices.length, 0);
  }
}

export function isYoung({ age, permanent }: Cut): boolean {
  return permanent || age < retirementAge;
}

export function activityOf({ indices, values }: Row, x: Float64Array): number {
  let activity = 0;
  for (let k = 0; k < indices.length; k++) activity += values[k] * x[indices[k]];
  return activity;
}

/** The rows in the form that a session and a pool take. */
export function packRows(rows: readonly Row[]): SparseRows {
  const entries = new MatrixBuilder();
  for (const { indices, values } of rows) {
    entries.indices.append(indices);
    entries.values.append(values);
    entries.close();
  }
  return {
    lower: Float64Array.from(rows, ({ lower }) => lower),
    upper: Float64Array.from(rows, ({ upper }) => upper),
    entries: entries.view(),
  };
}

/** The row's product with a fixed scrambled vector, plus its finite sides. */
function hashOf({ indices, values, lower, upper }: Row): number {
  let hash = (lower > -Infinity ? lower : 0.25) + (upper < Infinity ? 3 * upper : 0.5);
  for (let k = 0; k < indices.length; k++) {
    const mixed = Math.imul(indices[k] + 1, 0x9e3779b1);
    hash += values[k] * Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  }
  return hash;
}

function areEqual(a: Row, b: Row): boolean {
  return (
    a.lower === b.lower &&
    a.upper === b.upper &&
    a.indices.length === b.indices.length &&
    a.indices.every((column, k) => column === b.indices[k] && a.values[k] === b.values[k])
  );
}
