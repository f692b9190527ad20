import { UnionFind } from "../../collections/union-find.js";
import type { Box } from "../../model/propagate.js";
import { directionOf, type SparseModel } from "../../model/sparse.js";

/**
 * Bounds the arcs of each network by its total supply. No row implies that, since flow can circle. But where no arc
 * earns anything or helps another row, cancelling the cycles of a solution leaves one that is no worse.
 */
export function applyFlowBounds(model: SparseModel, box: Box, inMaster: Uint8Array): void {
  const { rows, rowLower, rowUpper, cost } = model;
  const isArc = cost.map((each, j) =>
    Number(!inMaster[j] && box.lower[j] === 0 && directionOf(model) * each >= 0),
  );
  // An arc has a 1 in at most one equation, and a −1 in at most one.
  const ends = [new Int32Array(cost.length).fill(-1), new Int32Array(cost.length).fill(-1)];
  const networks = new UnionFind(rowLower.length);
  const entriesOf = (row: number, visit: (column: number, value: number) => void): void => {
    for (let at = rows.starts[row]; at < rows.starts[row + 1]; at++)
      if (rows.values[at] !== 0) visit(rows.indices[at], rows.values[at]);
  };
  for (let row = 0; row < rowLower.length; row++) {
    entriesOf(row, (j, value) => {
      const end = ends[value > 0 ? 0 : 1];
      if (rowLower[row] !== rowUpper[row]) {
        if (Number.isFinite(value > 0 ? rowLower[row] : rowUpper[row])) isArc[j] = 0;
      } else if (Math.abs(value) !== 1 || end[j] >= 0) isArc[j] = 0;
      else end[j] = row;
    });
  }
  const [tails, heads] = ends;
  for (let j = 0; j < cost.length; j++)
    if (tails[j] >= 0 && heads[j] >= 0) networks.union(tails[j], heads[j]);

  // A missing end is one more node, which makes up the difference between supply and demand.
  const [supply, demand] = [new Float64Array(rowLower.length), new Float64Array(rowLower.length)];
  for (let row = 0; row < rowLower.length; row++) {
    if (rowLower[row] !== rowUpper[row]) continue;
    const network = networks.find(row);
    (rowLower[row] > 0 ? supply : demand)[network] += Math.abs(rowLower[row]);
    entriesOf(row, (j) => {
      if (!isArc[j]) supply[network] = Infinity;
    });
  }
  for (let j = 0; j < cost.length; j++) {
    const row = Math.max(tails[j], heads[j]);
    if (!isArc[j] || row < 0) continue;
    const network = networks.find(row);
    box.upper[j] = Math.min(box.upper[j], Math.max(supply[network], demand[network]));
  }
}
