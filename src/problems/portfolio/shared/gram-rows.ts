import { type Fit, gramEntry } from "./fit.js";

/** How many entries are kept: 64 MB, which is all of G up to 2,800 assets. */
const mostEntries = 8_000_000;

/** The rows of a fit's matrix G, each computed when it is first needed. */
export class GramRows {
  private readonly fit: Fit;
  private readonly ridge: number;
  private readonly rows = new Map<number, Float64Array>();

  /** `ridge` is added to the diagonal. */
  constructor(fit: Fit, ridge = 0) {
    this.fit = fit;
    this.ridge = ridge;
  }

  /** The caller may keep the row, but must not change it. */
  get(asset: number): Float64Array {
    const { rows, fit } = this;
    let row = rows.get(asset);
    if (row) return row;
    row = new Float64Array(fit.size);
    for (let j = 0; j < fit.size; j++) row[j] = gramEntry(fit, asset, j);
    row[asset] += this.ridge;
    if (rows.size * fit.size > mostEntries) rows.delete(rows.keys().next().value as number);
    rows.set(asset, row);
    return row;
  }
}
