import { InputError } from "../../runtime/errors.js";
import { isRecord } from "../json.js";
import { checkTableSize } from "../limits.js";
import { type Grid, toValue } from "./grid.js";

/** JSON as a table: a list of objects or of rows, a list for each column, or an object around one such list. */
export function gridOfJson(file: string, value: unknown): Grid {
  if (Array.isArray(value)) {
    if (Array.isArray(value[0]) && value.every(Array.isArray)) {
      return { file, rows: value.map((row) => row.map(toValue)) };
    }
    const stray = value.findIndex((item) => !isRecord(item));
    if (stray < 0) return gridOfRecords(file, value);
    throw new InputError(`Record ${stray + 1} is not an object, such as {"x": 1, "y": 2}.`, { file });
  }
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
