import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";

/** A folder that goes when the file's tests end. The function gives a path in it, and writes the text if there is one. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "matheur-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name: string, text?: string) => {
    const path = join(folder, name);
    if (text !== undefined) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
    return path;
  };
}
