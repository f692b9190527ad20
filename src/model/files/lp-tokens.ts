import { quoted } from "../../io/text.js";
import { InputError } from "../../runtime/errors.js";

/** The sections of an LP file, by the words that start them. */
const sectionTitles = {
  minimize: /min(?:imi[sz]e|imum)?/,
  maximize: /max(?:imi[sz]e|imum)?/,
  constraints: /subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints|user\s+cuts/,
  unsupported: /general\s+constraints|pwl(?:obj)?/,
  bounds: /bounds?/,
  binaries: /bin(?:ary|aries)?/,
  integers: /gen(?:erals?)?|int(?:egers?)?/,
  semiContinuous: /semi-continuous|semis?/,
  sets: /sos/,
  end: /end/,
};

export type Section = keyof typeof sectionTitles;

export interface Token {
  /** The end of the text counts as a section with the text "". */
  readonly kind: "section" | "number" | "name" | "symbol" | "comparison";
  /** For a section its key, and for a comparison one of <, > and =. */
  readonly text: string;
  readonly line: number;
}

const sections = Object.keys(sectionTitles) as Section[];
const titles = Object.values(sectionTitles).map(({ source }) => `(${source})`);
// A title stands first on its line. The same word before a colon or a comparison is a name.
const titlePattern = new RegExp(`(?:${titles.join("|")})(?=\\s|\\\\|$)(?![ \\t]*[:<>=])`, "iy");
const patterns = [
  ["number", /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?(?![^\s<>=+\-\\])/iy],
  ["comparison", /<=?|>=?|=[<>=]?/y],
  ["symbol", /->|[-+*^/:[\]]/y],
  ["name", /[^\s\-+*^:<>=[\]\\]+(?:\[[^\s[\]:<>=\\]*\][^\s\-+*^:<>=[\]\\]*)*/y],
] as const;

/** The tokens of an LP file, read on demand. */
export class LpTokens {
  /** The line of the last token that was taken. */
  lastLine = 1;
  private readonly text: string;
  private readonly file: string;
  private readonly onComment: (comment: string) => void;
  private readonly ahead: Token[] = [];
  private at = 0;
  private line = 1;
  private startsLine = true;

  constructor(text: string, file: string, onComment: (comment: string) => void) {
    this.text = text;
    this.file = file;
    this.onComment = onComment;
  }

  peek(distance = 0): Token {
    while (this.ahead.length <= distance) this.ahead.push(this.scan());
    return this.ahead[distance];
  }

  next(): Token {
    const token = this.ahead.shift() ?? this.scan();
    this.lastLine = token.line;
    return token;
  }

  isSymbol(symbol: string, distance = 0): boolean {
    const { kind, text } = this.peek(distance);
    return kind === "symbol" && text === symbol;
  }

  /** Takes the symbol if it is next. */
  accept(symbol: string): boolean {
    const found = this.isSymbol(symbol);
    if (found) this.next();
    return found;
  }

  expect(kind: Token["kind"], what: string): string {
    return this.peek().kind === kind ? this.next().text : this.unexpected(what);
  }

  unexpected(what: string): never {
    const { kind, text } = this.peek();
    const section = text === "" ? "the end of the file. It may have been cut short" : "the next section";
    return this.fail(`Expected ${what}, but found ${kind === "section" ? section : quoted(text)}.`);
  }

  fail(message: string, line = this.peek().line): never {
    throw new InputError(message, { file: this.file, line });
  }

  private scan(): Token {
    this.skipBlanks();
    const { text, line } = this;
    if (this.at >= text.length) return { kind: "section", text: "", line };
    titlePattern.lastIndex = this.at;
    const title = this.startsLine ? titlePattern.exec(text) : null;
    this.startsLine = false;
    if (title) {
      this.at = titlePattern.lastIndex;
      return { kind: "section", text: sections[title.findIndex((group, k) => k > 0 && group) - 1], line };
    }
    for (const [kind, pattern] of patterns) {
      pattern.lastIndex = this.at;
      if (!pattern.test(text)) continue;
      const word = text.slice(this.at, pattern.lastIndex);
      this.at = pattern.lastIndex;
      return { kind, text: kind === "comparison" ? (/[<>]/.exec(word)?.[0] ?? "=") : word, line };
    }
    return this.fail(`Cannot read the character ${quoted(text[this.at])}.`, line);
  }

  private skipBlanks(): void {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const character = text[this.at];
      if (character === "\\") {
        const end = text.indexOf("\n", this.at);
        const comment = text.slice(this.at + 1, end < 0 ? undefined : end);
        this.onComment(comment);
        this.at += comment.length;
      } else if (character === "\n") {
        this.line++;
        this.startsLine = true;
      } else if (character > " " && character !== "\u00a0") return;
    }
  }
}
