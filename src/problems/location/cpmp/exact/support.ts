import { indices } from "../../../../collections/arrays.js";
import { MatrixBuilder } from "../../../../model/matrix-builder.js";
import { transpose } from "../../../../model/sparse.js";
import type { Share } from "../cluster.js";
import type { MasterSolution } from "./master.js";

/** The fractional part of a master solution, as sets of clients. Clusters that differ only in their site are merged. */
export class Support {
  readonly values: Float64Array;
  /** The clients of each set. */
  readonly members: readonly Int32Array[];
  /** A site that serves each set. */
  readonly sites: Int32Array;
  /** Client i is in the sets `sets[starts[i]]` up to `sets[starts[i + 1]]`. */
  readonly starts: Int32Array;
  readonly sets: Int32Array;
  /** The clients that are in any set. */
  readonly clients: Int32Array;

  constructor({ shares, noise }: Pick<MasterSolution, "shares" | "noise">, clientCount: number) {
    const merged = new Map<string, Share>();
    for (const { cluster, value } of shares) {
      const key = cluster.clients.join();
      merged.set(key, { cluster, value: value + (merged.get(key)?.value ?? 0) });
    }
    const fractional = [...merged.values()].filter(({ value }) => value < 1 - noise);
    this.values = Float64Array.from(fractional, ({ value }) => value);
    this.members = fractional.map(({ cluster }) => cluster.clients);
    this.sites = Int32Array.from(fractional, ({ cluster }) => cluster.site);
    const matrix = new MatrixBuilder();
    for (const clients of this.members) {
      for (const client of clients) matrix.add(client, 1);
      matrix.close();
    }
    const { starts, indices: sets } = transpose(matrix.view(), clientCount);
    this.starts = starts;
    this.sets = sets;
    this.clients = indices(clientCount).filter((i) => starts[i + 1] > starts[i]);
  }

  /** One of each group of clients that lie in just the same sets. */
  distinctClients(order: Int32Array): Int32Array {
    const seen = new Set<string>();
    return order.filter((client) => {
      const key = this.sets.subarray(this.starts[client], this.starts[client + 1]).join();
      return !seen.has(key) && seen.add(key);
    });
  }
}
