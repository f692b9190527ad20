import { indices } from "../../../collections/arrays.js";
import { UnionFind } from "../../../collections/union-find.js";
import type { SparseModel } from "../../../model/sparse.js";

/** The block of a linking row, and of a column that only linking rows hold. */
export const inMaster = -1;

/** Which block each row and column of a model is in. No row of a block has a column from outside it. */
export interface Partition {
  readonly blockCount: number;
  readonly blockOfRow: Int32Array;
  readonly blockOfColumn: Int32Array;
}

/** The rows and columns of one block, rising. */
export interface Members {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** The connected parts that are left without the rows marked as linking. An empty row is linking too. */
export function partitionWithout(model: SparseModel, linking: Uint8Array): Partition {
  const { starts, indices: columns } = model.rows;
  const sets = new UnionFind(model.cost.length);
  const isKept = (row: number): boolean => !linking[row] && starts[row] < starts[row + 1];
  for (let row = 0; row < linking.length; row++) {
    if (!isKept(row)) continue;
    for (let at = starts[row] + 1; at < starts[row + 1]; at++) sets.union(columns[starts[row]], columns[at]);
  }
  const blockOfSet = new Int32Array(model.cost.length).fill(inMaster);
  let blockCount = 0;
  const blockOfRow = indices(linking.length).map((row) => {
    if (!isKept(row)) return inMaster;
    const set = sets.find(columns[starts[row]]);
    if (blockOfSet[set] === inMaster) blockOfSet[set] = blockCount++;
    return blockOfSet[set];
  });
  return {
    blockCount,
    blockOfRow,
    blockOfColumn: blockOfSet.map((_, column) => blockOfSet[sets.find(column)]),
  };
}

/** Everything in the master, which is the model as it stands. */
export function withoutBlocks(model: SparseModel): Partition {
  return partitionWithout(model, new Uint8Array(model.rowLower.length).fill(1));
}

export function membersOf({ blockCount, blockOfRow, blockOfColumn }: Partition): {
  blocks: Members[];
  master: Members;
} {
  const gather = (blockOf: Int32Array): Int32Array[] => {
    const lists = Array.from({ length: blockCount + 1 }, (): number[] => []);
    for (let member = 0; member < blockOf.length; member++) lists[blockOf[member] - inMaster].push(member);
    return lists.map((list) => Int32Array.from(list));
  };
  const columns = gather(blockOfColumn);
  const [master, ...blocks] = gather(blockOfRow).map((rows, k) => ({ rows, columns: columns[k] }));
  return { blocks, master };
}

/** Whether the model is in one piece, so that its subproblem would be as hard as itself. */
export function isUndivided({ blockCount, blockOfColumn }: Partition): boolean {
  return blockCount === 1 && !blockOfColumn.includes(inMaster);
}
