import { MatrixBuilder } from "../../../../model/matrix-builder.js";
import { transpose } from "../../../../model/sparse.js";
import type { Groups } from "./restrictions.js";
import { type Cut, rounded } from "./rows.js";

/** The cuts that have a positive dual, laid out for pricing. A cluster of weight a gains dual × height(a) from each. */
export class CutPrices {
  readonly count: number;
  readonly remainders: Float64Array;
  /** The price of each cut's rounding function. */
  readonly penalties: Float64Array;
  /** Group g is in the cuts `cuts[starts[g]]` up to `cuts[starts[g + 1]]`, with these weights. */
  readonly starts: Int32Array;
  readonly cuts: Int32Array;
  readonly weights: Float64Array;
  /** The penalty of each entry's weight on its own. */
  readonly alone: Float64Array;
  /** By group: what the tilts add to its profit, and the least penalty that it adds to any cluster. */
  readonly rewards: Float64Array;
  readonly leastPenalties: Float64Array;
  /** The most weight that a unit of load brings into each cut. */
  readonly densities: Float64Array;

  constructor(priced: readonly { cut: Cut; dual: number }[], groups: Groups, demands: Float64Array) {
    this.count = priced.length;
    this.remainders = Float64Array.from(priced, ({ cut }) => cut.remainder);
    this.penalties = Float64Array.from(priced, ({ cut, dual }) => dual * cut.depth);
    this.densities = new Float64Array(this.count);
    this.rewards = new Float64Array(demands.length);
    const byCut = new MatrixBuilder();
    for (const [c, { cut, dual }] of priced.entries()) {
      cut.clients.forEach((client, k) => {
        byCut.add(groups.of[client], cut.weights[k]);
        this.rewards[groups.of[client]] += dual * cut.tilt * cut.weights[k];
        this.densities[c] = Math.max(this.densities[c], cut.weights[k] / demands[client]);
      });
      byCut.close();
    }
    const { starts, indices, values } = transpose(byCut.view(), demands.length);
    this.starts = starts;
    this.cuts = indices;
    this.weights = values;
    this.alone = values.map(
      (weight, at) => this.penalties[indices[at]] * rounded(weight, this.remainders[indices[at]]),
    );
    this.leastPenalties = new Float64Array(demands.length);
    for (let group = 0; group < demands.length; group++) {
      for (let at = starts[group]; at < starts[group + 1]; at++) this.leastPenalties[group] += this.alone[at];
    }
  }
}
