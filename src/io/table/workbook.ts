import { strFromU8, unzipSync, zipSync } from "fflate";
import readXlsxFile from "read-excel-file/universal";
import { InputError } from "../../runtime/errors.js";
import { expandsSafely } from "../gzip.js";
import { checkTableSize, inputLimits, sizeInWords } from "../limits.js";
import type { Source } from "../source.js";
import { extent, type Grid, toValue } from "./grid.js";

/** The sheets of an xlsx file. */
export async function readWorkbook(source: Source): Promise<Grid[]> {
  const file = source.name;
  try {
    // The parts are unpacked and measured here, since the parser allocates whatever a file claims.
    const parts = unzipParts(source);
    for (const part of Object.values(parts)) checkSheetSize(file, strFromU8(part));
    const sheets = await readXlsxFile(zipSync(parts, { level: 0 }).buffer as ArrayBuffer);
    return sheets.map(({ sheet, data }) => {
      const all = data.map((row) => row.map(toValue));
      const lines = all.flatMap((row, index) => (extent(row) > 0 ? [index + 1] : []));
      return { file, sheet, lines, rows: lines.map((line) => all[line - 1]) };
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      "It is a zip file, but no sound xlsx workbook. Unzip it, or save it as xlsx or CSV.",
      {
        file,
      },
    );
  }
}

function unzipParts({ name: file, bytes }: Source): Record<string, Uint8Array> {
  const wanted = (path: string): boolean => /\.(xml|rels)$/.test(path);
  let total = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (wanted(name)) total += originalSize;
      return false;
    },
  });
  if (total > inputLimits.textBytes || !expandsSafely(bytes.length, total)) {
    throw new InputError(`It unpacks to ${sizeInWords(total)}, which is too much. Save the table as CSV.`, {
      file,
    });
  }
  return unzipSync(bytes, { filter: ({ name }) => wanted(name) });
}

/** The parser fills the whole rectangle from A1 to the farthest cell that has content. */
function checkSheetSize(file: string, xml: string): void {
  if (!/<(\w+:)?sheetData/.test(xml)) return;
  let lastRow = 0;
  let filledRows = 0;
  let columns = 0;
  for (const [, address, rest] of xml.matchAll(/\br\s*=\s*["'](?=([^"']{0,12})([^<>]{0,200}))/g)) {
    const [, letters, digits] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
    if (digits === undefined) throw new Error("A cell has no proper address.");
    lastRow = Math.max(lastRow, Number(digits));
    if (letters === "" || rest.endsWith("/")) continue;
    filledRows = lastRow;
    columns = Math.max(
      columns,
      [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0),
    );
  }
  checkTableSize(file, lastRow, filledRows * columns);
}
