import { isNumber } from "../../../../io/table/numbers.js";
import { quoted } from "../../../../io/text.js";
import type { Columns } from "./columns.js";
import type { LabelledDistances } from "./labels.js";

/** A table with a row for each pair; nothing if it has no columns for the two ends. */
export function readFromTo(columns: Columns): LabelledDistances | undefined {
  const { table } = columns;
  const ends = [columns.find("from"), columns.find("to")];
  if (ends[0] === undefined || ends[1] === undefined) return undefined;
  const [from, to] = ends.map((column) => {
    const labels = table.texts(columns.use(column as number, "id"));
    const blank = labels.indexOf("");
    if (blank >= 0) table.failAt(blank, column as number, "an id", "Give one, or remove the row.");
    const numbers = new Map<string, number>();
    for (const label of labels) if (!numbers.has(label)) numbers.set(label, numbers.size);
    return {
      labels: [...numbers.keys()],
      byRow: Int32Array.from(labels, (label) => numbers.get(label) ?? 0),
    };
  });
  const { unused } = columns;
  const numeric = unused.length === 1 ? unused : unused.filter((column) => isNumber(table.cell(0, column)));
  // Of a distance and a time, or the like, only the user knows which is meant.
  const column =
    columns.flagged("distance") ?? (numeric.length === 1 ? numeric[0] : columns.find("distance"));
  if (column === undefined)
    columns.fail("No column is clearly the distance", "Name it with --distance-column.");
  const distances = table.numbers(column, { lowest: 0, missing: Infinity });

  const firstRows = new Map<number, number>();
  for (let row = 0; row < table.rowCount; row++) {
    if (column >= table.columns.length - 1 && table.isCutShort(row)) {
      table.failAt(row, column, "a distance", "Check that the file is complete.");
    }
    const pair = from.byRow[row] * to.labels.length + to.byRow[row];
    const earlier = distances[firstRows.get(pair) ?? row];
    firstRows.set(pair, row);
    if (earlier === distances[row]) continue;
    const names = `${quoted(from.labels[from.byRow[row]])} to ${quoted(to.labels[to.byRow[row]])}`;
    table.fail(`The distance from ${names} is ${distances[row]} here and ${earlier} above. Keep one.`, row);
  }
  return {
    file: table.file,
    kind: "from-to",
    rowCount: from.labels.length,
    columnCount: to.labels.length,
    rows: from.labels,
    columns: to.labels,
    eachPair(visit) {
      for (const [row, distance] of distances.entries()) {
        if (distance < Infinity) visit(from.byRow[row], to.byRow[row], distance);
      }
    },
  };
}
