import { quoted } from "../../io/text.js";
import { InputError } from "../../runtime/errors.js";

export interface Token {
  /** Keywords and `inf` are names here, since only their place tells them from variables. */
  readonly kind: "number" | "name" | "symbol" | "comparison" | "end of file";
  /** For a comparison, one of <, > and =. */
  readonly text: string;
  readonly line: number;
  /** Its offset in the file. */
  readonly start: number;
  /** Where it stands on its line. */
  readonly place: "flush" | "indented" | "later";
}

const nameCharacter = String.raw`[^\s\-+*^:<>=[\]\\]`;
const nameIndex = String.raw`\[[^\s[\]<>=\\]*\]`;
const patterns = [
  ["number", /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy],
  ["comparison", /<=?|>=?|=[<>=]?/y],
  ["symbol", /->|[-+*^/:[\]]/y],
  // A colon with no blank beside it stays in the name, as in `shift_08:00`, until the reader splits it off.
  ["name", new RegExp(`${nameCharacter}+(?:${nameIndex}${nameCharacter}*|:${nameCharacter}+)*`, "y")],
] as const;

/** The tokens of an LP file, read on demand. */
export class LpTokens {
  /** The line of the last token that was taken. */
  lastLine = 1;
  private readonly text: string;
  private readonly file: string;
  private readonly onComment: (comment: string) => void;
  private ahead: Token[] = [];
  private at = 0;
  private line = 1;
  private startsLine = true;
  private lastComment = -1;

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

  isSign(distance = 0): boolean {
    return this.isSymbol("+", distance) || this.isSymbol("-", distance);
  }

  isInfinity(distance = 0): boolean {
    return /^inf(?:inity)?$/i.test(this.peek(distance).text);
  }

  /** Whether `5 <=` comes next. `inf <= 5` at the end of a line is about a variable of that name. */
  isLeadingSide(distance = 0): boolean {
    const at = distance + (this.isSign(distance) ? 1 : 0);
    const { kind } = this.peek(at);
    if ((kind !== "number" && !this.isInfinity(at)) || this.peek(at + 1).kind !== "comparison") return false;
    const after = at + (this.isSign(at + 2) ? 3 : 2);
    return kind === "number" || this.peek(after).kind !== "number" || this.peek(after + 1).place === "later";
  }

  /** Ends the next name before its first or last colon, unless that is part of an index in brackets. */
  splitName(colon: "first" | "last"): void {
    const token = this.peek();
    const masked = token.text.replace(/\[.*?\]/g, (index) => "_".repeat(index.length));
    const length = colon === "first" ? masked.indexOf(":") : masked.lastIndexOf(":");
    if (token.kind !== "name" || length < 0) return;
    this.ahead = [{ ...token, text: token.text.slice(0, length) }];
    [this.at, this.line, this.startsLine] = [token.start + length, token.line, false];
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

  /** Takes any signs that come next, and returns their product, or 0 if there is none. */
  signs(): number {
    for (let sign = 0; ; ) {
      if (this.accept("+")) sign ||= 1;
      else if (this.accept("-")) sign = -sign || -1;
      else return sign;
    }
  }

  /** Takes a signed number, which may be infinite. */
  number(): number {
    const sign = this.signs() || 1;
    if (!this.isInfinity()) return sign * Number(this.expect("number", "a number")) + 0;
    this.next();
    return sign * Infinity;
  }

  unexpected(what: string): never {
    const { kind, text } = this.peek();
    const found = kind === "end of file" ? "the end of the file. It may have been cut short" : quoted(text);
    return this.fail(`Expected ${what}, but found ${found}.`);
  }

  fail(message: string, line = this.peek().line): never {
    throw new InputError(message, { file: this.file, line });
  }

  private scan(): Token {
    this.skipBlanks();
    const { text, line, at: start } = this;
    const place = !this.startsLine ? "later" : start === 0 || text[start - 1] === "\n" ? "flush" : "indented";
    if (start >= text.length) return { kind: "end of file", text: "", line, start, place: "flush" };
    this.startsLine = false;
    for (const [kind, pattern] of patterns) {
      pattern.lastIndex = start;
      if (!pattern.test(text)) continue;
      this.at = pattern.lastIndex;
      const word = text.slice(start, this.at);
      return {
        kind,
        text: kind === "comparison" ? (/[<>]/.exec(word)?.[0] ?? "=") : word,
        line,
        start,
        place,
      };
    }
    return this.fail(`Cannot read the character ${quoted(text[start])}.`, line);
  }

  private skipBlanks(): void {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const character = text[this.at];
      if (character === "\\") {
        const end = text.indexOf("\n", this.at);
        const comment = text.slice(this.at + 1, end < 0 ? undefined : end);
        // Splitting a name scans what follows it again.
        if (this.at > this.lastComment) this.onComment(comment);
        this.lastComment = Math.max(this.lastComment, this.at);
        this.at += comment.length;
      } else if (character === "\n") {
        this.line++;
        this.startsLine = true;
      } else if (character > " " && character !== "\u00a0") return;
    }
  }
}
