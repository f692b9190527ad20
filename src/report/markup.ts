/** HTML or SVG that is safe to put on a page. Only `markup` and trusted constants make one. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template in which every string is escaped, so that users' text stays text. Lists are joined. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((text, part, k) => text + render(contents[k - 1]) + part));
}

function render(content: Content): string {
  if (content === undefined || content === false) return "";
  if (content instanceof Markup) return content.text;
  // Numbers are pixels, where a hundredth is fine enough.
  if (typeof content === "number") return String(Math.round(content * 100) / 100);
  return typeof content === "string" ? escapeText(content) : content.map(render).join("");
}

/** XML, and so a saved SVG file, has no way to write most control characters or half a surrogate pair. */
function escapeText(text: string): string {
  return text
    .replace(/[&<>"'\n]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/(?!\t)[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD");
}
