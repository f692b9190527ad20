import type { Facts } from "../framework/problem.js";
import { version } from "../runtime/version.js";
import { drawFigure, type ReportFigure } from "./figures/draw.js";
import { Markup, markup } from "./markup.js";
import { pageScript } from "./page-script.js";
import { pageStyle } from "./page-style.js";
import { readableValue } from "./readable-numbers.js";

/** The content of an HTML report. Every string in it is plain text. */
export interface Report {
  readonly title: string;
  readonly subtitle?: string;
  /** A few facts to set large beneath the title. */
  readonly headline?: Facts;
  readonly figures: readonly ReportFigure[];
  readonly tables?: readonly ReportTable[];
}

/** A table of formatted cells. Without `columns`, each row is a name and its value. */
export interface ReportTable {
  readonly title: string;
  readonly columns?: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** One HTML file that loads nothing, and shows every figure even where scripts are off. */
export function reportHtml({ title, subtitle, headline = {}, figures, tables = [] }: Report): string {
  const facts = Object.entries(headline).map(
    ([name, value]) => markup`<div><dt>${name}</dt><dd>${formatFact(value)}</dd></div>`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(pageStyle)}</style>
</head>
<body>
<main>
<header><h1>${title}</h1><p>${subtitle}</p><dl>${facts}</dl></header>
${figures.map(figureCard)}
<div class="tables">${tables.map(tableCard)}</div>
<footer>matheur ${version}</footer>
</main>
<div id="tip" hidden></div>
<script>${new Markup(pageScript)}</script>
</body>
</html>
`.text;
}

export function formatFact(value: Facts[string]): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return typeof value === "number" ? readableValue(value) : value;
}

function figureCard(figure: ReportFigure): Markup {
  const map = figure.kind === "map";
  const hint =
    map && " Point at a cluster for its load. Double-click or Ctrl-scroll to zoom, and drag to move.";
  const zoom =
    map &&
    markup`<button name="in" aria-label="Zoom in">+</button><button name="out" aria-label="Zoom out">−</button>`;
  return markup`<figure class="${figure.kind}">
<figcaption><div><h2>${figure.title}</h2><p>${figure.caption}${hint}</p></div>${zoom}<button name="save">Save as SVG</button></figcaption>
<div class="drawing"><div class="sheet">${drawFigure(figure)}</div></div>
</figure>
`;
}

function tableCard({ title, columns, rows }: ReportTable): Markup {
  const head = columns && markup`<thead><tr>${columns.map((name) => markup`<th>${name}</th>`)}</tr></thead>`;
  const cell = (text: string, k: number): Markup =>
    k === 0 && !columns ? markup`<th scope="row">${text}</th>` : markup`<td>${text}</td>`;
  const body = rows.map((row) => markup`<tr>${row.map(cell)}</tr>\n`);
  return markup`<section><h2>${title}</h2><table>${head}<tbody>${body}</tbody></table></section>\n`;
}
