import { MatrixBuilder } from "../../../../../model/matrix-builder.js";
import { emptyModel } from "../../../../../model/sparse.js";
import type { SessionOptions, Solver } from "../../../../../solvers/solver.js";
import type { CpmpInstance } from "../../instance.js";
import type { Solution } from "../solutions/solution.js";
import type { ColumnPool } from "./column-pool.js";

/** The solver is given this many of the most visited columns for each client. */
const columnsPerClient = 3;
/** These models are small and nearly integral: the solver's own preparations cost more than they save. */
const tuning = {
  presolve: false,
  heuristics: false,
  highs: { mip_allow_restart: false, mip_detect_symmetry: false, mip_pscost_minreliable: 0 },
};

/** Set partitioning over a pool: the best p of its columns that serve every client once, if the solver finds any. */
export function recombine(
  solver: Solver,
  instance: CpmpInstance,
  pool: ColumnPool,
  options: SessionOptions,
): Solution | undefined {
  const columns = pool.mostVisited(columnsPerClient * instance.space.clientCount);
  const { p, selfService, mustOpen } = instance;
  const { clientCount, siteCount } = instance.space;
  // The rows are the clients, the count of medians, and the sites. A site that serves itself is already used only once.
  const siteRows = selfService && mustOpen.length === 0 ? 0 : siteCount;
  const upper = new Float64Array(clientCount + 1 + siteRows).fill(1);
  upper[clientCount] = p;
  const lower = upper.slice().fill(0, clientCount + 1);
  for (const site of mustOpen) lower[clientCount + 1 + site] = 1;

  const entries = new MatrixBuilder();
  for (const column of columns) {
    for (const client of pool.membersOf(column)) entries.add(client, 1);
    entries.add(clientCount, 1);
    if (siteRows > 0) entries.add(clientCount + 1 + pool.sites.data[column], 1);
    entries.close();
  }
  const session = solver.open(emptyModel(lower, upper));
  try {
    const cost = Float64Array.from(columns, (column) => pool.costs.data[column]);
    session.addColumns({ cost, upper: 1, integer: true, entries: entries.view() });
    const { values } = session.solve({ ...options, tuning });
    if (!values) return undefined;
    const chosen = columns.filter((_, k) => values[k] > 0.5);
    const clusters = new Int32Array(clientCount);
    for (const [cluster, column] of chosen.entries()) {
      for (const client of pool.membersOf(column)) clusters[client] = cluster;
    }
    return { medians: chosen.map((column) => pool.sites.data[column]), clusters };
  } finally {
    session.dispose();
  }
}
