import { InputError } from "../../runtime/errors.js";
import { isRecord } from "../json.js";
import { checkTableSize } from "../limits.js";
import { type Grid, toValue } from "./grid.js";
import { nameKey } from "./header.js";

/**
 * JSON as a table: a list of objects or of rows, a list for each column, an object around one such list, or any layout
 * of pandas. Likely `names` of columns tell which way an object of objects lies.
 */
export function gridOfJson(file: string, value: unknown, names: readonly string[] = []): Grid {
  if (Array.isArray(value)) {
    if (Array.isArray(value[0]) && value.every(Array.isArray)) {
      return { file, rows: value.map((row) => row.map(toValue)) };
    }
    const stray = value.findIndex((item) => !isRecord(item));
    if (stray < 0) return gridOfRecords(file, value);
    throw new InputError(`Record ${stray + 1} is not an object, such as {"x": 1, "y": 2}.`, { file });
  }
  const frame = isRecord(value) && (gridOfSplit(file, value) ?? gridOfNested(file, value, names));
  if (frame) return frame;
  const lists = Object.entries(isRecord(value) ? value : {}).filter((entry): entry is [string, unknown[]] =>
    Array.isArray(entry[1]),
  );
  const tables = lists.filter(([, list]) => isRecord(list[0]) || Array.isArray(list[0]));
  if (tables.length === 1) return gridOfJson(file, tables[0][1]);
  if (
    tables.length === 0 &&
    lists.length > 0 &&
    lists.every(([, list]) => list.length === lists[0][1].length)
  ) {
    const rows = lists[0][1].map((_, row) => lists.map(([, list]) => toValue(list[row])));
    return { file, labelled: true, rows: [lists.map(([name]) => name), ...rows] };
  }
  throw new InputError('Expected one list of records, such as [{"x": 1, "y": 2}, ...].', { file });
}

/** The names of the columns, the labels of the rows and the cells, each in a list. */
function gridOfSplit(file: string, { columns, index, data }: Record<string, unknown>): Grid | undefined {
  if (!Array.isArray(columns) || !Array.isArray(data) || !data.every(Array.isArray)) return undefined;
  const rows = Array.isArray(index)
    ? [["", ...columns], ...data.map((row, k) => [index[k], ...row])]
    : [columns, ...data];
  return { file, labelled: true, rows: rows.map((row) => row.map(toValue)) };
}

/** An object for each column or for each row, with the rows' labels for keys. */
function gridOfNested(
  file: string,
  value: Record<string, unknown>,
  names: readonly string[],
): Grid | undefined {
  const inner = Object.values(value);
  if (inner.length === 0 || !inner.every(isRecord)) return undefined;
  const keys = new Set(names.map(nameKey));
  const [outside, inside] = [value, inner[0]].map(
    (record) => Object.keys(record).filter((key) => keys.has(nameKey(key))).length,
  );
  if (outside === inside) return undefined;
  const labels = ["", ...Object.keys(value)];
  const rows = gridOfRecords(file, inner).rows.map((row, k) => [toValue(labels[k]), ...row]);
  return {
    file,
    labelled: true,
    rows: inside > outside ? rows : rows[0].map((_, column) => rows.map((row) => row[column])),
  };
}

/** A column for every key that any record has. */
export function gridOfRecords(file: string, records: readonly Record<string, unknown>[]): Grid {
  const keys = new Set<string>();
  for (const record of records) for (const key of Object.keys(record)) keys.add(key);
  checkTableSize(file, records.length, records.length * keys.size);
  const header = [...keys];
  const rows = records.map((record) =>
    header.map((key) => (Object.hasOwn(record, key) ? toValue(record[key]) : "")),
  );
  return { file, labelled: true, rows: [header.map(toValue), ...rows] };
}
