import { z } from "zod";
import type { Random } from "../../../runtime/random.js";

/** A generator's parameter that counts something, from 1 to `most`. */
export function sizeParameter(fallback: number, meaning: string, most: number): z.ZodDefault<z.ZodInt> {
  return z.int().min(1).max(most).default(fallback).describe(meaning);
}

/** A CSV table with ids from 1, and numbers to four places. */
export function pointTable(columns: readonly string[], rows: number, row: () => number[]): string {
  const lines = Array.from({ length: rows }, (_, k) =>
    [k + 1, ...row().map((value) => Number(value.toFixed(4)))].join(),
  );
  return `id,${columns.join()}\n${lines.join("\n")}\n`;
}

/** A square matrix of uniform whole numbers. */
export function randomRows(size: number, lowest: number, highest: number, random: Random): number[][] {
  return Array.from({ length: size }, () =>
    Array.from({ length: size }, () => random.integer(lowest, highest)),
  );
}
