import { readFile } from "node:fs/promises";
import { InputError } from "../run/errors.js";
import type { Source } from "./source.js";

export async function readSource(path: string): Promise<Source> {
  try {
    return { name: path, bytes: await readFile(path) };
  } catch (error) {
    throw new InputError(`Cannot be read (${(error as Error).message}). Check the path.`, { file: path });
  }
}
