import { InputError, type Place } from "../runtime/errors.js";
import { sharedFloats } from "../runtime/shared-memory.js";
import { grouped, sizeInWords } from "./limits.js";
import { describeRange, isWithin, type Range } from "./range.js";
import type { Source } from "./source.js";
import { quoted, textBytes } from "./text.js";

/** What should come next, such as "the demand of client 4". A function is called only when something is wrong. */
export type Expected = string | ((index: number) => string);

const lineFeed = 10;
const carriageReturn = 13;
const plus = 43;
const minus = 45;
const point = 46;
const zero = 48;
const longestWord = 1000;
const powersOfTen = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const decimal = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const stretchBytes = 1 << 14;
const decoder = new TextDecoder();
const byteDecoder = new TextDecoder("latin1");

/** Space, tab, line ends, and the Ctrl-Z that ends MS-DOS files. */
function isBlank(byte: number): boolean {
  return byte <= 32 && (byte === 32 || (byte >= 9 && byte <= 13) || byte === 26);
}

/** Reads numbers and words between whitespace, straight from a file's bytes. Its errors name the line. */
export class Scanner {
  /** The line, from 1, of the word last read or looked at. */
  line = 1;
  private readonly file: string;
  private readonly bytes: Uint8Array;
  private position = 0;
  private stretch = "";
  private stretchStart = 0;

  /** Starts at the first word. A gzipped file must have been unpacked, as it is for the reader of a problem. */
  constructor(source: Source) {
    this.file = source.name;
    this.bytes = textBytes(source);
  }

  /** The file and the current line, for an `InputError`. */
  get place(): Place {
    return { file: this.file, line: this.line };
  }

  /** Whether only whitespace is left. */
  get atEnd(): boolean {
    return !this.advance();
  }

  /** Whether only whitespace is left on this line. */
  get atLineEnd(): boolean {
    const { bytes } = this;
    for (let at = this.position; at < bytes.length; at++) {
      if (bytes[at] === lineFeed || bytes[at] === carriageReturn) return true;
      if (!isBlank(bytes[at])) return false;
    }
    return true;
  }

  /** The next word as a finite number. `index` is passed to `expected`. */
  number(expected: Expected, range?: Range, index = 0): number {
    if (!this.advance()) this.failAtEnd(expected, index);
    const start = this.position;
    const value = this.parse();
    if (!Number.isFinite(value)) {
      const word = this.text(start, this.position);
      const hint = /^[+-]?[\d.]*\d,\d/.test(word)
        ? " Write numbers like 1234.5, with blanks between them."
        : "";
      this.fail(`Expected ${spell(expected, index)}, but found ${quoted(word)}.${hint}`);
    }
    if (range && !isWithin(value, range)) {
      this.fail(`Expected ${spell(expected, index)}, ${describeRange(range)}, but found ${value}.`);
    }
    return value;
  }

  /** The next word as a whole number, by default zero or more. */
  integer(expected: Expected, lowest = 0, highest = Infinity): number {
    return this.number(expected, { lowest, highest, whole: true });
  }

  /** The next `count` numbers, in an array that threads share. A count that the file cannot hold allocates nothing. */
  numbers(count: number, expected: Expected, range?: Range): Float64Array {
    const values = sharedFloats(Math.min(count, this.room));
    for (let k = 0; k < count; k++) values[k] = this.number(expected, range, k);
    return values;
  }

  /** The next word as it is written. At the end of the file, the error names `expected`. */
  word(expected: Expected): string {
    if (!this.advance()) this.failAtEnd(expected, 0);
    const start = this.position;
    this.position = this.endOfWord(start);
    return this.text(start, this.position);
  }

  /** The next word, which stays unread; "" at the end. */
  peek(): string {
    return this.advance() ? this.text(this.position, this.endOfWord(this.position)) : "";
  }

  /** From the next word to the end of its line, trimmed and at most 1,000 bytes long; "" at the end. */
  readLine(): string {
    if (!this.advance()) return "";
    const start = this.position;
    this.position = this.endOfLine();
    return this.text(start, this.position).trim();
  }

  /** The number of words from the next one to the end of its line. They stay unread. */
  countOnLine(): number {
    return this.advance() ? this.countUntil(this.endOfLine()) : 0;
  }

  /** The number of words left, counted no further than `most`. They stay unread. */
  countRemaining(most = Infinity): number {
    return this.countUntil(this.bytes.length, most);
  }

  /** The most words that the rest of the file could hold. */
  get room(): number {
    return Math.ceil((this.bytes.length - this.position) / 2);
  }

  /**
   * Call before allocating for a header's claim, such as "5000 points", that takes `count` words. A claim that is
   * cheap to believe passes, so that the error can name the line where the file breaks off.
   */
  expectRoom(count: number, claim: string): void {
    if (count <= Math.max(this.room, 1e6)) return;
    this.fail(
      `The header promises ${claim}, which take ${grouped(count)} numbers, but the file has only ` +
        `${sizeInWords(this.bytes.length)}. Correct the header, or check that the file is complete.`,
    );
  }

  /** Refuses anything further. `after` reads like "the 50 points that the header promises". */
  expectEnd(after: string): void {
    if (this.atEnd) return;
    const found = quoted(this.peek());
    this.fail(`Expected the end of the file after ${after}, but found ${found}. Check the header's counts.`);
  }

  /** Throws an `InputError` at the current line. */
  fail(message: string): never {
    throw new InputError(message, this.place);
  }

  private failAtEnd(expected: Expected, index: number): never {
    this.fail(`Expected ${spell(expected, index)}, but the file ends here. Check that it is complete.`);
  }

  /** Moves to the start of the next word, if there is one. */
  private advance(): boolean {
    const { bytes } = this;
    let { line } = this;
    for (let at = this.position; at < bytes.length; at++) {
      const byte = bytes[at];
      if (!isBlank(byte)) {
        this.position = at;
        this.line = line;
        return true;
      }
      if (byte === lineFeed || (byte === carriageReturn && bytes[at + 1] !== lineFeed)) line++;
    }
    return false;
  }

  /** Reads a word as a number, or NaN. Digits below 2⁵³ over a power of ten up to 10²² round correctly (Clinger). */
  private parse(): number {
    const { bytes, position: start } = this;
    const negative = bytes[start] === minus;
    const first = negative || bytes[start] === plus ? start + 1 : start;
    let digits = 0;
    let pointAt = -1;
    let at = first;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - zero;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === point - zero && pointAt < 0) pointAt = at;
      else break;
    }
    const places = pointAt < 0 ? 0 : at - pointAt - 1;
    const plain = (at === bytes.length || isBlank(bytes[at])) && at - first > (pointAt < 0 ? 0 : 1);
    if (plain && digits <= Number.MAX_SAFE_INTEGER && places < powersOfTen.length) {
      this.position = at;
      return (negative ? 0 - digits : digits) / powersOfTen[places];
    }
    this.position = this.endOfWord(at);
    if (this.position - start > longestWord) return NaN;
    const quick = this.ascii(start, this.position);
    if (decimal.test(quick)) return Number(quick);
    const word = this.text(start, this.position);
    // Word processors write their own minus sign, and Fortran writes 1.5D3.
    const respelt = word.replace("\u2212", "-").replace(/d/i, "e");
    return decimal.test(respelt) ? Number(respelt) : NaN;
  }

  private endOfWord(from: number): number {
    let at = from;
    while (at < this.bytes.length && !isBlank(this.bytes[at])) at++;
    return at;
  }

  private endOfLine(): number {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] !== lineFeed && bytes[at] !== carriageReturn) at++;
    return at;
  }

  private countUntil(end: number, most = Infinity): number {
    const { bytes } = this;
    let count = 0;
    let inWord = false;
    for (let at = this.position; at < end; at++) {
      const blank = isBlank(bytes[at]);
      if (!blank && !inWord && ++count >= most) break;
      inWord = !blank;
    }
    return count;
  }

  /** A word cut from a decoded stretch of the file, as decoding each long number by itself costs most of the time. */
  private ascii(start: number, end: number): string {
    if (end > this.stretchStart + this.stretch.length) {
      this.stretchStart = start;
      this.stretch = byteDecoder.decode(this.bytes.subarray(start, start + stretchBytes));
    }
    return this.stretch.slice(start - this.stretchStart, end - this.stretchStart);
  }

  private text(start: number, end: number): string {
    return decoder.decode(this.bytes.subarray(start, Math.min(end, start + longestWord)));
  }
}

/**
 * For detecting a format: how many words each of the first `count` lines holds, empty lines aside. The list ends
 * early at a line that does not start with a number.
 */
export function lineWidths(source: Source, count: number): number[] {
  const scanner = new Scanner(source);
  const widths: number[] = [];
  while (widths.length < count && decimal.test(scanner.peek())) {
    widths.push(scanner.countOnLine());
    scanner.readLine();
  }
  return widths;
}

function spell(expected: Expected, index: number): string {
  return typeof expected === "string" ? expected : expected(index);
}
