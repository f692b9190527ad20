import { z } from "zod";

export function count(fallback: number, meaning: string, least = 1): z.ZodDefault<z.ZodInt> {
  return z.int().min(least).default(fallback).describe(meaning);
}

export function positive(fallback: number, meaning: string): z.ZodDefault<z.ZodNumber> {
  return z.number().positive().default(fallback).describe(meaning);
}
