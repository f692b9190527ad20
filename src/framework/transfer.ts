import { isPlainObject } from "./user-data.js";

/** Visits every leaf of some data once. A leaf that no thread could be given is visited as `undefined, false`. */
function walk(data: unknown, visit: (leaf: unknown, plain: boolean) => void): void {
  const seen = new Set<object>();
  const pending = [data];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value === "function" || typeof value === "symbol") visit(undefined, false);
    else if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) visit(value, true);
    else if (!seen.has(value)) {
      seen.add(value);
      const collection = Array.isArray(value) || value instanceof Map || value instanceof Set;
      if (!collection && !isPlainObject(value) && !(value instanceof Date)) visit(undefined, false);
      for (const entry of collection ? value : Object.values(value)) pending.push(entry);
    }
  }
}

/** Whether data arrives whole in another thread: functions cannot travel, and instances lose their class. */
export function isPlainData(data: unknown): boolean {
  let plain = true;
  walk(data, (_leaf, travels) => {
    plain &&= travels;
  });
  return plain;
}

/** A checksum (FNV-1a) of the numbers and texts in some data, to tell whether two readings of a file agree. */
export function checksum(data: unknown): number {
  let hash = 0x811c9dc5;
  const encoder = new TextEncoder();
  walk(data, (leaf) => {
    const bytes = ArrayBuffer.isView(leaf)
      ? new Uint8Array(leaf.buffer, leaf.byteOffset, leaf.byteLength)
      : encoder.encode(String(leaf));
    for (const byte of bytes) hash = Math.imul(hash ^ byte, 0x01000193);
  });
  return hash;
}
