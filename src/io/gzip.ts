import { InputError } from "../runtime/errors.js";
import { inputLimits, sizeInWords } from "./limits.js";
import type { Source } from "./source.js";

// Real data shrinks 3 to 30 times, a bomb a thousand times. Small files may shrink as they like.
const freeBytes = 6.4e7;
const mostExpansion = 200;
const feedBytes = 1 << 14;

/** Whether `packed` bytes that unfold to `unpacked` bytes are within the limits. */
export function expandsSafely(packed: number, unpacked: number): boolean {
  return unpacked <= Math.min(inputLimits.bytes, freeBytes + mostExpansion * packed);
}

/** The content of a gzip file; any other file as it is. */
export async function unpack(source: Source): Promise<Source> {
  const { name, bytes } = source;
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return source;
  const { readable, writable } = new DecompressionStream("gzip");
  const writer = writable.getWriter();
  const reader = readable.getReader();
  let fed = 0;
  const feed = async (): Promise<void> => {
    while (fed < bytes.length) {
      const piece = new Uint8Array(bytes.subarray(fed, fed + feedBytes));
      fed += piece.length;
      await writer.write(piece);
      // Node's stream queues whatever it is given, so wait until the output has caught up.
      await new Promise<void>((resume) => (fed % (64 * feedBytes) ? resume() : setTimeout(resume)));
    }
    await writer.close();
  };
  feed().catch(() => {}); // The reader hears of the same failure.
  const damaged = (): never => {
    throw new InputError("The gzip data is damaged or cut short. Fetch the file again.", { file: name });
  };

  const chunks: Uint8Array[] = [];
  let size = 0;
  for (;;) {
    const { done, value } = await reader.read().catch(damaged);
    if (done) return { name, bytes: join(chunks, size) };
    chunks.push(value);
    size += value.length;
    if (expandsSafely(fed, size)) continue;
    await reader.cancel().catch(() => {});
    throw new InputError(
      `It unpacks to over ${sizeInWords(size)}, out of all proportion to its ${sizeInWords(bytes.length)} or ` +
        `beyond the limit of ${sizeInWords(inputLimits.bytes)}. If you trust it, unpack it yourself with gunzip.`,
      { file: name },
    );
  }
}

function join(chunks: readonly Uint8Array[], size: number): Uint8Array {
  const whole = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}
