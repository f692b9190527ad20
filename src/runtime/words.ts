/** A decimal number, or undefined. Unlike `Number`, this takes neither blanks nor hexadecimals. */
export function parseNumber(text: string): number | undefined {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
}

/** `minLoad` as "min-load", or with another separator. */
export function splitWords(name: string, separator = "-"): string {
  return name.replace(/(?<=[a-z0-9])[A-Z]/g, (letter) => separator + letter.toLowerCase());
}
