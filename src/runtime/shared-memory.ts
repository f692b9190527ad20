/** An array that threads share instead of copying, where the platform allows. For the bulk data of instances. */
export function sharedFloats(length: number): Float64Array {
  if (typeof SharedArrayBuffer === "undefined") return new Float64Array(length);
  return new Float64Array(new SharedArrayBuffer(8 * length));
}
