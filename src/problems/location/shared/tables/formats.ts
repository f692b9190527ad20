import { looksLikeJson } from "../../../../io/json.js";
import type { Source } from "../../../../io/source.js";
import { isWorkbook } from "../../../../io/table/read.js";
import { headOf } from "../../../../io/text.js";
import type { LocationFormat } from "../format.js";

// Most runs never meet a table, so its readers are loaded on demand.
const read: LocationFormat["read"] = async (source, options, context) =>
  (await import("./clients.js")).readClients(source, { options, context });

/** Users' own files. They are tried last, as a benchmark file has the more telling start. */
export const tableFormats: readonly LocationFormat[] = [
  { name: "xlsx", detect: isWorkbook, read },
  {
    name: "geojson",
    detect: (source) => looksLikeJson(source) && /"Feature(Collection)?"/.test(headOf(source)),
    read,
  },
  { name: "json", detect: looksLikeJson, read },
  { name: "tsv", detect: (source) => /\p{L}[^\n\t]{0,80}\t|\t\p{L}/u.test(headOf(source)), read },
  { name: "csv", detect: isDelimited, read },
  { name: "matrix", detect: () => false, read },
];

/** Columns between mere blanks pass only with a telling name, or a benchmark file that broke off might pass too. */
function isDelimited(source: Source): boolean {
  return /[,;|]|(^|[\s"])(x|lat|latitude|from|demand)[\s"]/i.test(headOf(source));
}
