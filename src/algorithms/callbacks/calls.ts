// Functions cannot cross threads, so a working thread calls those of its supervisor: it posts a point, and sleeps until
// the answer is in shared memory.
import { Growing } from "../../collections/growing.js";
import type { Separator, SparseRows } from "../../model/separators.js";
import type { Callbacks } from "./wrapper.js";

/** What the working thread is given in place of the callbacks. */
export interface CallLine {
  readonly separators: readonly Pick<Separator, "name" | "kind">[];
  readonly hasHeuristic: boolean;
  /** The length of the answer that is left, or one of the two marks below. */
  readonly state: Int32Array;
  readonly buffer: Float64Array;
}

export type Call =
  | { readonly kind: "call"; readonly callee: number | "heuristic"; readonly values: Float64Array }
  | { readonly kind: "call"; readonly callee: "more" };

const waiting = -1;
const failed = -2;
/** A longer answer comes in several parts. */
const bufferLength = 2 ** 18;

/** The supervisor's end. */
export class CallServer {
  /** What a callback threw. The working thread then ends with an error that says nothing. */
  private failure: { readonly error: unknown } | undefined;
  private readonly callbacks: Callbacks;
  private line: CallLine | undefined;
  private rest: Float64Array = new Float64Array(0);

  constructor(callbacks: Callbacks) {
    this.callbacks = callbacks;
  }

  /** Only a thread needs the shared memory, which a browser may not have. */
  connect(): CallLine {
    const { callbacks } = this;
    this.line ??= {
      separators: callbacks.separators.map(({ name, kind }) => ({ name, kind })),
      hasHeuristic: callbacks.heuristic !== undefined,
      state: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)),
      buffer: new Float64Array(new SharedArrayBuffer(Float64Array.BYTES_PER_ELEMENT * bufferLength)),
    };
    return this.line;
  }

  rethrow(): void {
    if (this.failure) throw this.failure.error;
  }

  answer(call: Call): void {
    const { separators, heuristic } = this.callbacks;
    const { state, buffer } = this.connect();
    try {
      if (call.callee === "heuristic") this.rest = Float64Array.from(heuristic?.(call.values) ?? []);
      else if (call.callee !== "more") this.rest = encodeRows(separators[call.callee].separate(call.values));
      buffer.set(this.rest.subarray(0, bufferLength));
      Atomics.store(state, 0, this.rest.length);
      this.rest = this.rest.subarray(bufferLength);
    } catch (error) {
      this.failure = { error };
      Atomics.store(state, 0, failed);
    }
    Atomics.notify(state, 0);
  }
}

/** The working thread's end. */
export function remoteCallbacks(line: CallLine, post: (call: Call) => void): Callbacks {
  const { state, buffer } = line;
  const ask = (callee: number | "heuristic", values: Float64Array): Float64Array => {
    const answer = new Growing(Float64Array);
    for (let call: Call = { kind: "call", callee, values }; ; call = { kind: "call", callee: "more" }) {
      Atomics.store(state, 0, waiting);
      post(call);
      while (Atomics.load(state, 0) === waiting) Atomics.wait(state, 0, waiting);
      const left = Atomics.load(state, 0);
      if (left === failed) throw new Error("A callback failed in the supervising thread.");
      answer.append(buffer.subarray(0, left));
      if (left <= bufferLength) return answer.view();
    }
  };
  const heuristic = (values: Float64Array): Float64Array | undefined => {
    const answer = ask("heuristic", values);
    return answer.length > 0 ? answer : undefined;
  };
  return {
    separators: line.separators.map((each, k) => ({
      ...each,
      separate: (values) => decodeRows(ask(k, values)),
    })),
    heuristic: line.hasHeuristic ? heuristic : undefined,
  };
}

function encodeRows({ lower, upper, entries: { starts, indices, values } }: SparseRows): Float64Array {
  const flat = new Growing(Float64Array);
  for (const part of [[lower.length], starts, lower, upper, indices, values]) flat.append(part);
  return flat.view();
}

function decodeRows(flat: Float64Array): SparseRows {
  let at = 1;
  const take = (length: number): Float64Array => {
    at += length;
    return flat.subarray(at - length, at);
  };
  const count = flat[0];
  const starts = Int32Array.from(take(count + 1));
  const [lower, upper] = [take(count), take(count)];
  return {
    lower,
    upper,
    entries: { starts, indices: Int32Array.from(take(starts[count])), values: take(starts[count]) },
  };
}
