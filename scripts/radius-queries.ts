// Compares kdbush with our own k-d tree on radius queries in the plane, in processor time.
//
//   npx jiti scripts/radius-queries.ts [points]
import { KdTree } from "../src/geometry/kd-tree.js";
import { PlanarIndex } from "../src/geometry/planar-index.js";
import { Random } from "../src/runtime/random.js";
import { markdownTable } from "./markdown.js";

const count = Number(process.argv[2] ?? 100_000);
const [queries, repeats] = [10_000, 3];
const random = new Random(1);
const points = Float64Array.from({ length: 2 * count }, () => random.next());
const out = new Int32Array(count);

/** The least of a few passes, in microseconds a query. */
function measure(index: KdTree | PlanarIndex, reach: number): string {
  let least = Infinity;
  for (let pass = 0; pass < repeats; pass++) {
    const before = process.cpuUsage().user;
    for (let row = 0; row < queries; row++) index.withinInto(points, row % count, reach, out);
    least = Math.min(least, process.cpuUsage().user - before);
  }
  return (least / queries).toFixed(1);
}

const printRow = markdownTable("Metric", "Points found", "k-d tree, µs", "kdbush, µs");
for (const manhattan of [false, true]) {
  const indices = [new KdTree(points, 2, manhattan), new PlanarIndex(points, manhattan)];
  for (const found of [30, 500]) {
    const reach = manhattan ? Math.sqrt(found / count / 2) : found / count / Math.PI;
    const times = indices.map((index) => measure(index, reach));
    printRow(manhattan ? "Manhattan" : "Euclidean", found, ...times);
  }
}
