import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { unpack } from "../../src/io/gzip.js";
import { quoted, readText } from "../../src/io/text.js";
import { sourceOf } from "../support/files.js";

describe("decoding", () => {
  const text = "id\nZürich €\n";
  const utf16 = (content: string) => Buffer.from(content, "utf16le");
  const utf32 = Uint32Array.from(`\ufeff${text}`, (character) => character.codePointAt(0)!);

  test.each([
    ["UTF-8 with a mark", `\ufeff${text}`],
    ["UTF-16", utf16(`\ufeff${text}`)],
    ["big-endian UTF-16", utf16(`\ufeff${text}`).swap16()],
    ["UTF-16 without a mark", utf16(text)],
    ["UTF-32", new Uint8Array(utf32.buffer)],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["bare CR", text.replaceAll("\n", "\r")],
    ["a closing Ctrl-Z", `${text}\x1a`],
  ])("%s gives the same text", (_, content) => {
    expect(readText(sourceOf(content))).toBe(text);
  });

  test("a code page is assumed aloud, or else given", () => {
    const source = sourceOf(Uint8Array.of(0x80, 0xc4));
    const warnings: string[] = [];
    expect(readText(source, { warn: (message) => warnings.push(message) })).toBe("€Ä");
    expect(warnings).toEqual([expect.stringContaining("--encoding")]);
    expect(readText(source, { encoding: "windows-1251" })).toBe("ЂД");
    expect(() => readText(source, { encoding: "utf-8" })).toThrow("It is not utf-8 text");
    expect(() => readText(source, { encoding: "klingon" })).toThrow("is not an encoding");
  });

  test("quoted text cannot steer a terminal", () => {
    expect(quoted("\x1b[2Ja")).toBe('"\ufffd[2Ja"');
    expect(quoted("a".repeat(1000))).toHaveLength(43);
  });
});

describe("gzip", () => {
  const packed = gzipSync("1 2 3\n".repeat(1000));

  test("is unpacked, member after member", async () => {
    const twice = await unpack(sourceOf(Buffer.concat([packed, packed])));
    expect(readText(twice)).toBe("1 2 3\n".repeat(2000));
  });

  test("that is cut short or fails its checksum is refused", async () => {
    await expect(unpack(sourceOf(packed.subarray(0, 30)))).rejects.toThrow("damaged or cut short");
    const altered = Uint8Array.from(packed, (byte, k) => (k === packed.length - 6 ? byte ^ 1 : byte));
    await expect(unpack(sourceOf(altered))).rejects.toThrow("damaged or cut short");
  });

  test("a bomb of 10 GB is refused after a hundredth or two of it", async () => {
    const bomb = Buffer.concat(Array(2500).fill(gzipSync(Buffer.alloc(4e6))));
    await expect(unpack(sourceOf(bomb))).rejects.toThrow(/unpacks to over 1?\d\d MB, out of all proportion/);
  });
});
