import { graphSpace } from "../../../geometry/shortest-paths.js";
import { inputLimits } from "../../../io/limits.js";
import { lineWidths, Scanner } from "../../../io/scanner.js";
import type { LocationFormat } from "../format.js";
import { checkMatrixSize } from "../validate.js";

/** OR-Library's p-median graphs (Beasley 1985): `nodes edges p`, then `i j length` for each edge, with nodes from 1. */
export const pmedFormat: LocationFormat = {
  name: "pmed",
  detect: (source) => lineWidths(source, 2).join() === "3,3",
  read(source) {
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
      const length = scanner.number(`the length of edge ${edge}`, {
        lowest: 0,
        highest: inputLimits.magnitude,
      });
      edges.set(from * nodeCount + to, length).set(to * nodeCount + from, length);
    }
    scanner.expectEnd(`the ${edgeCount} edges that the header promises`);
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
