import { type Basis, basisCode } from "../solver.js";

/** A solver's basis as `DualSimplex` takes it. A row's variable is its negated activity, so its bounds change places. */
export function toMarks({ columns, rows }: Basis): Int8Array {
  const { atLower, basic, atUpper } = basisCode;
  return Int8Array.from([...columns, ...rows], (code, k) => {
    if (code === basic) return 0;
    return code === (k < columns.length ? atUpper : atLower) ? -1 : 1;
  });
}
