import { createHash, randomBytes } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  createReadStream,
  existsSync,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../runtime/errors.js";
import { inputLimits, sizeInWords } from "./limits.js";
import { type Source, splitSheet } from "./source.js";

const causes: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file. Check the path.",
  ENOTDIR: "a part of the path is not a folder. Check the path.",
  EEXIST: "a part of the path is not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission is denied.",
  EPERM: "permission is denied.",
  EROFS: "the disk is read-only. Choose another place.",
  ENOSPC: "the disk is full. Make room, or choose another place.",
};

/** A file's bytes as they are on disk. Pipes work too, and so does "book.xlsx#Sheet", which the name then keeps. */
export async function readSource(name: string): Promise<Source> {
  const { file: path } = splitSheet(name);
  const checkSize = (size: number): void => {
    if (size <= inputLimits.bytes) return;
    const limit = sizeInWords(inputLimits.bytes);
    throw new InputError(`It is larger than the limit of ${limit}. Use fewer rows or digits.`, {
      file: path,
    });
  };
  try {
    const status = await stat(path);
    checkSize(status.size);
    if (status.isFile()) return { name, bytes: await readFile(path) };
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of createReadStream(path)) {
      chunks.push(chunk);
      size += chunk.length;
      checkSize(size);
    }
    return { name, bytes: Buffer.concat(chunks) };
  } catch (error) {
    throw explain(error, "read", path);
  }
}

/** The SHA-256 of some bytes, without the copy of them that Web Crypto would make. */
export function sha256(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** Makes the file's folder and fails if the file could not be written. Call it before a long run. */
export function checkWritable(path: string): void {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
    if (status) accessSync(path, constants.W_OK);
    if (status && !status.isFile()) return;
    const folder = dirname(followLinks(path));
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw explain(error, "written", path);
  }
}

/** Replaces a file in one step, so that a reader or a crash meets the old content or the new, never a part. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  checkWritable(path);
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must not be replaced.
    if (status && !status.isFile()) writeFileSync(path, content);
    else replace(followLinks(path), content, status?.mode);
  } catch (error) {
    throw explain(error, "written", path);
  }
}

function replace(path: string, content: string | Uint8Array, mode: number | undefined): void {
  const draft = join(dirname(path), `.matheur-${randomBytes(6).toString("hex")}.tmp`);
  try {
    const handle = openSync(draft, "wx");
    try {
      if (mode !== undefined) fchmodSync(handle, mode);
      writeFileSync(handle, content);
      fsyncSync(handle);
    } finally {
      closeSync(handle);
    }
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

function followLinks(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}

function explain(error: unknown, action: "read" | "written", file: string): InputError {
  if (error instanceof InputError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`Cannot be ${action}: ${causes[code] ?? `${message}.`}`, { file });
}
