import type { Grid, Value } from "./grid.js";
import { isNumber, parseNumber } from "./numbers.js";
import type { DecimalMark } from "./options.js";

/** A total may have been added up before its parts were rounded. */
const totalTolerance = 1e-3;

const totalName = new RegExp(
  "^((grand|sub)[ -]?)?(totals?( général| general| geral)?|totale|totaal|totalt|sum|summe|summa|suma|soma|somme|" +
    "(ins)?gesamt(ergebnis|summe)?|razem|celkem|toplam|итого|всего|合計|合计|総計|总计|합계|[∑Σ]):?$",
  "i",
);

const meanName = /^(average|mean|avg|mittelwert|durchschnitt|moyenne|promedio):?$/i;

/** Whether a label says "total", in one of the usual languages. */
export function isTotal(label: Value): boolean {
  return totalName.test(String(label));
}

/** Whether a label says "mean". */
export function isMean(label: Value): boolean {
  return meanName.test(String(label));
}

/** Whether a figure is the one that was computed, but for rounding. */
export function agrees(figure: number, computed: number): boolean {
  return Math.abs(figure - computed) <= totalTolerance * Math.abs(computed);
}

/** Whether a row is called a total or a mean, and holds that of some column of the others. */
export function holdsTotals(rows: Grid["rows"], at: number): boolean {
  const own = rows[at];
  if (rows.length < 2 || !(own.some(isTotal) || own.some(isMean))) return false;
  const divisor = own.some(isTotal) ? 1 : rows.length - 1;
  const sums = (column: number, mark: DecimalMark): boolean => {
    const total = rows
      .toSpliced(at, 1)
      .reduce((sum, row) => sum + (parseNumber(row[column] ?? "", mark) || 0), 0);
    return total !== 0 && agrees(parseNumber(own[column], mark), total / divisor);
  };
  return own.some((cell, column) => isNumber(cell) && (sums(column, "point") || sums(column, "comma")));
}
