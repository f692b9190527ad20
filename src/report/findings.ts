import type { Report } from "./html.js";
import type { Table } from "./table.js";

/** What an experiment found: as one JSON value, as tables, and as the rest of an HTML report. */
export interface Findings extends Omit<Report, "tables"> {
  readonly value: unknown;
  readonly tables: readonly Table[];
}
