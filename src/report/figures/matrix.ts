import { counted } from "../../io/wording.js";
import type { BlockPattern } from "../block-pattern.js";
import { type Markup, markup } from "../markup.js";
import { Frame, legend } from "./frame.js";
import { colour, hoverBox, ink, mutedInk, svg } from "./theme.js";

/** The non-zeros of a model in block order. */
export interface MatrixFigure {
  readonly kind: "matrix";
  readonly title: string;
  readonly caption: string;
  readonly pattern: BlockPattern;
}

const heightPerWidth = 6 / 11;
const tallestRow = 20;
/** More blocks than this are too small to be pointed at, or to be told apart by their outlines. */
const mostOutlinedBlocks = 300;
const shades = { block: colour(0), linking: colour(1) };

export function matrixFigure(title: string, pattern: BlockPattern): MatrixFigure {
  const reduced = pattern.grid[0] < size(pattern.columnStarts) || pattern.grid[1] < size(pattern.rowStarts);
  const note = reduced ? " A mark stands for a patch of the matrix that holds a non-zero." : "";
  return { kind: "matrix", title, caption: `${pattern.description.replace(/\.?$/, ".")}${note}`, pattern };
}

export function drawMatrix({ title, pattern }: MatrixFigure, figureWidth: number): Markup {
  const { rowStarts, columnStarts } = pattern;
  const [rows, columns] = [size(rowStarts), size(columnStarts)];
  const swatch = (fill: string): Markup =>
    markup`<rect x="-10" y="-5" width="20" height="10" fill="${fill}" fill-opacity="0.2" stroke="${fill}"/>`;
  const linking = [
    rowStarts[0] > 0 && counted(rowStarts[0], "linking row"),
    columnStarts[0] > 0 && `${counted(columnStarts[0], "column")} in no block`,
  ].filter((text) => text !== false);
  const { key, height } = legend(figureWidth, [
    { name: counted(rowStarts.length - 1, "block"), swatch: swatch(shades.block) },
    ...(linking.length > 0 ? [{ name: linking.join(", "), swatch: swatch(shades.linking) }] : []),
  ]);
  const frame = new Frame(
    figureWidth,
    height,
    Math.min(Math.round(heightPerWidth * figureWidth), tallestRow * Math.max(4, rows)),
    [],
  );
  const area = (
    name: string,
    shade: string,
    [top, bottom]: readonly number[],
    [left, right]: readonly number[],
  ): Area => ({
    shade,
    tip: `${name}\n${counted(bottom - top, "row")}, ${counted(right - left, "column")}`,
    x: frame.left + (frame.width * left) / columns,
    y: frame.top + (frame.height * top) / rows,
    width: (frame.width * (right - left)) / columns,
    height: (frame.height * (bottom - top)) / rows,
  });
  const outlined = rowStarts.length - 1 <= mostOutlinedBlocks ? rowStarts.slice(1) : [];
  const areas = [
    area("Linking rows", shades.linking, [0, rowStarts[0]], [0, columns]),
    area("Columns in no block", shades.linking, [rowStarts[0], rows], [0, columnStarts[0]]),
    ...outlined.map((_, b) =>
      area(`Block ${b + 1}`, shades.block, rowStarts.slice(b, b + 2), columnStarts.slice(b, b + 2)),
    ),
  ].filter(({ width, height }) => width > 0 && height > 0);
  const border = markup`<rect x="${frame.left}" y="${frame.top}" width="${frame.width}" height="${frame.height}" fill="none" stroke="${mutedInk}"/>`;
  const labels = markup`<g text-anchor="middle" fill="${ink}"><text x="${frame.left + frame.width / 2}" y="${frame.bottom + 22}">${counted(columns, "column")}</text><text transform="translate(24 ${frame.top + frame.height / 2}) rotate(-90)">${counted(rows, "row")}</text></g>`;
  const tips = areas.map((each) => hoverBox(each, each.tip));
  return svg(
    title,
    figureWidth,
    frame.bottom + 32,
    markup`${key}${areas.map(drawArea)}${drawCells(frame, pattern)}${border}${labels}${tips}`,
  );
}

type Area = Record<"x" | "y" | "width" | "height", number> & Record<"shade" | "tip", string>;

function drawArea({ x, y, width, height, shade }: Area): Markup {
  return markup`<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${shade}" fill-opacity="0.2" stroke="${shade}" stroke-width="0.6"/>`;
}

/** One path in the grid's own units, which keeps its numbers short. */
function drawCells(frame: Frame, { grid: [across, down], lines }: BlockPattern): Markup {
  const moves = lines.flatMap((line, y) =>
    line.map((value, k) => (k % 2 === 0 ? `M${value} ${y + 0.5}` : `h${value}`)),
  );
  const scale = [frame.width / Math.max(1, across), frame.height / Math.max(1, down)].map((factor) =>
    factor.toFixed(5),
  );
  return markup`<path transform="translate(${frame.left} ${frame.top}) scale(${scale.join(" ")})" d="${moves.join("")}" stroke="${ink}" stroke-width="0.8"/>`;
}

function size(starts: readonly number[]): number {
  return starts[starts.length - 1];
}
