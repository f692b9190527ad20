import { InputError } from "../runtime/errors.js";
import { inputLimits, sizeInWords } from "./limits.js";
import type { Source } from "./source.js";

/** How to decode a file that is not Unicode. */
export interface Decoding {
  /** A label such as "windows-1250". A byte-order mark overrules it. */
  readonly encoding?: string;
  /** Told when a code page had to be assumed. */
  readonly warn?: (message: string) => void;
  /** Told that the file is one to which `--encoding` applies. */
  readonly used?: (flag: string) => void;
}

const transcoded = new WeakMap<Uint8Array, Uint8Array>();

/** The file with ASCII characters as single bytes: UTF-16 and UTF-32 become UTF-8, and byte-order marks go. */
export function textBytes(source: Source): Uint8Array {
  let bytes = transcoded.get(source.bytes) ?? source.bytes;
  const wide = bytes === source.bytes ? wideEncoding(bytes) : undefined;
  if (wide) {
    checkTextSize(source.name, bytes);
    bytes = new TextEncoder().encode(decodeWide(bytes, wide));
    transcoded.set(source.bytes, bytes);
  }
  let start = 0;
  while (bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;
  // A plain view, as Node's Buffer is slower to slice.
  return new Uint8Array(bytes.buffer, bytes.byteOffset + start, bytes.length - start);
}

/** The whole file as a string, with every line end as "\n". */
export function readText(source: Source, decoding: Decoding = {}): string {
  const bytes = textBytes(source);
  checkTextSize(source.name, bytes);
  decoding.used?.("--encoding");
  const marked = bytes.length !== source.bytes.length || transcoded.has(source.bytes);
  const text = decode(source.name, bytes, marked ? { warn: decoding.warn } : decoding);
  // MS-DOS ended a file with Ctrl-Z.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return body.includes("\r") ? body.replace(/\r\n?/g, "\n") : body;
}

/** The start of the file, to detect its format by. */
export function headOf(source: Source, size = 4096): string {
  return new TextDecoder().decode(textBytes(source).subarray(0, size)).replace(/\r\n?/g, "\n");
}

/** A user's text for a message: short, and without characters that a terminal would obey. */
export function printable(text: string): string {
  const short = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return short.replace(/\p{C}/gu, "\ufffd");
}

/** A user's text within a sentence. */
export function quoted(text: string): string {
  return `"${printable(text)}"`;
}

/** How often a character occurs, to measure a file before parsing it. */
export function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

function checkTextSize(file: string, bytes: Uint8Array): void {
  if (bytes.length <= inputLimits.textBytes) return;
  throw new InputError(
    `It holds ${sizeInWords(bytes.length)}, and the limit for this kind of file is ` +
      `${sizeInWords(inputLimits.textBytes)}. Leave out what is not needed.`,
    { file },
  );
}

function decode(file: string, bytes: Uint8Array, { encoding, warn }: Decoding): string {
  let text: string | undefined;
  try {
    text = decodeAs(encoding ?? "utf-8", bytes);
  } catch (error) {
    if (error instanceof RangeError) {
      throw new InputError(`"${encoding}" is not an encoding. Try utf-8, windows-1250 or shift_jis.`);
    }
    if (encoding) throw new InputError(`It is not ${encoding} text. Check --encoding.`, { file });
  }
  if (text !== undefined) return text;
  warn?.(`${file} is not Unicode, so it was read as windows-1252. If names look wrong, give --encoding.`);
  return decodeAs("windows-1252", bytes);
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  if (decoder.encoding === "utf-8") return decoder.decode(bytes);
  // Unless it streams, Node takes windows-1252 for Latin-1, and loses € and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

type WideEncoding = `utf-${16 | 32}${"le" | "be"}`;

/** By the byte-order mark, or else by the zero bytes that ASCII characters have in these encodings. */
function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  const [first, second, third, fourth] = bytes;
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? "utf-32le" : "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (first === 0 && second === 0 && third === 0xfe && fourth === 0xff) return "utf-32be";
  if (first && second === 0 && third && fourth === 0) return "utf-16le";
  return first === 0 && second && third === 0 && fourth ? "utf-16be" : undefined;
}

function decodeWide(bytes: Uint8Array, encoding: WideEncoding): string {
  if (encoding.startsWith("utf-16")) return new TextDecoder(encoding).decode(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const point = view.getUint32(offset, encoding === "utf-32le");
    text += String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
  }
  return text;
}
