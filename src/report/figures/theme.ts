import { type Markup, markup } from "../markup.js";

export const ink = "#1c2430";
export const mutedInk = "#5d6877";
export const gridInk = "#e5e8ec";

/** After Okabe and Ito, so that the first few stay apart for colour-blind readers. */
export const palette = [
  "#1f6fb2",
  "#d9601a",
  "#12966f",
  "#b8589a",
  "#d9a012",
  "#47a9d6",
  "#6c55b5",
  "#7d8f2a",
];

export function colour(index: number): string {
  return palette[index % palette.length];
}

/** The width of a figure in pixels, unless another is asked for. */
export const pageWidth = 880;

export const fontSize = 12.5;

/** A generous guess at the width of a label, since there is no font to measure. */
export function textWidth(text: string): number {
  return 7.4 * text.length;
}

export function shorten(text: string, length: number): string {
  const characters = [...text];
  return characters.length <= length ? text : `${characters.slice(0, length - 1).join("")}…`;
}

/** The root of a figure. Every style is an attribute, so the element is a complete SVG file as it stands. */
export function svg(title: string, width: number, height: number, content: Markup): Markup {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img" aria-label="${title}" font-family="Helvetica, Arial, sans-serif" font-size="${fontSize}" fill="${mutedInk}"><rect width="${width}" height="${height}" fill="#fff"/>${content}</svg>`;
}

/** An invisible box that shows `tip` under the pointer. Saved figures leave it out. */
export function hoverBox(box: { x: number; y: number; width: number; height: number }, tip: string): Markup {
  return markup`<rect class="hover" x="${box.x}" y="${box.y}" width="${box.width}" height="${box.height}" fill="none" data-tip="${tip}"/>`;
}
