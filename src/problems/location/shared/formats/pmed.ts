import { graphSpace } from "../../../../geometry/shortest-paths.js";
import { amountRange } from "../../../../io/flat-rows.js";
import { lineWidths, Scanner } from "../../../../io/scanner.js";
import type { LocationFormat } from "../format.js";
import { checkMatrixSize } from "../validate.js";

/** OR-Library's p-median graphs (Beasley 1985): `nodes edges p`, then `i j length` for each edge, with nodes from 1. */
export const pmedFormat: LocationFormat = {
  name: "pmed",
  detect: (source) => lineWidths(source, 2).join() === "3,3",
  read(source, options) {
    const scanner = new Scanner(source);
    const nodeCount = scanner.integer("the number of nodes", 1);
    const edgeCount = scanner.integer("the number of edges");
    const p = scanner.integer("p");
    checkMatrixSize(nodeCount, nodeCount, scanner.place);
    scanner.expectRoom(3 * edgeCount, `${edgeCount} edges`);
    // The published optima hold only if the last of a repeated edge counts.
    const edges = new Map<number, number>();
    for (let edge = 1; edge <= edgeCount; edge++) {
      const from = scanner.integer(`the first node of edge ${edge}`, 1, nodeCount) - 1;
      const to = scanner.integer(`the second node of edge ${edge}`, 1, nodeCount) - 1;
      const length = scanner.number(`the length of edge ${edge}`, amountRange);
      edges.set(from * nodeCount + to, length).set(to * nodeCount + from, length);
    }
    scanner.expectEnd(`the ${edgeCount} edges that the header promises`);
    const parts = nodeCount - edgeCount;
    if (parts > Math.max(1, options.p ?? p)) {
      const linked = new Set([...edges.keys()].map((pair) => pair % nodeCount));
      const lone = Array.from({ length: nodeCount }).findIndex((_, node) => !linked.has(node));
      scanner.fail(
        `The graph falls into at least ${parts} parts, more than p medians can serve` +
          `${lone < 0 ? "" : `; no edge reaches node ${lone + 1}`}. Check the header's counts.`,
      );
    }
    const pairs = [...edges.keys()];
    const space = graphSpace({
      nodeCount,
      tails: pairs.map((pair) => Math.floor(pair / nodeCount)),
      heads: pairs.map((pair) => pair % nodeCount),
      lengths: [...edges.values()],
    });
    return { space, sameSites: true, p };
  },
};
