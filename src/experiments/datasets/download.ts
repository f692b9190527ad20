import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../runtime/errors.js";

/** How patient a download is. */
export interface Patience {
  readonly attempts: number;
  /** Seconds before the second attempt. Each later pause is twice the last. */
  readonly pause: number;
  /** Seconds without a byte after which an attempt is given up. */
  readonly silence: number;
}

export const usualPatience: Patience = { attempts: 4, pause: 1, silence: 30 };

export interface Download<Value> {
  readonly url: string;
  readonly mostBytes: number;
  readonly patience: Patience;
  readonly signal: AbortSignal;
  /** Turns the body into what is wanted. An error counts as a damaged transfer, which is worth another attempt. */
  accept(body: Uint8Array): Value;
}

const longestPause = 60;

/** An answer other than success. */
class Refusal extends Error {
  readonly lasting: boolean;
  readonly retryAfter: number;

  constructor({ status, statusText, headers }: Response) {
    super(`the server answered ${status} ${statusText}`.trim());
    this.lasting = status < 500 && status !== 408 && status !== 429;
    this.retryAfter = Number(headers.get("retry-after")) || 0;
  }
}

/** Downloads into memory, so that a failure leaves nothing behind. */
export async function download<Value>(request: Download<Value>): Promise<Value> {
  const { url, patience, signal } = request;
  for (let attempt = 1; ; attempt++) {
    try {
      return request.accept(await transfer(request));
    } catch (error) {
      signal.throwIfAborted();
      const refusal = error instanceof Refusal ? error : undefined;
      if (refusal?.lasting || attempt >= patience.attempts) {
        const { message, cause } = error as Error;
        const reason = (cause instanceof Error && cause.message) || message;
        throw new InputError(
          `Cannot download ${url}: ${reason}${attempt > 1 ? ` (${attempt} attempts)` : ""}.`,
        );
      }
      const pause = Math.max(patience.pause * 2 ** (attempt - 1), refusal?.retryAfter ?? 0);
      await sleep(1000 * Math.min(longestPause, pause), undefined, { signal });
    }
  }
}

async function transfer({ url, mostBytes, patience, signal }: Download<unknown>): Promise<Uint8Array> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new Error(`nothing came for ${patience.silence} s`));
  const timer = setTimeout(abort, 1000 * patience.silence);
  signal.addEventListener("abort", abort);
  try {
    const response = await fetch(url, { signal: controller.signal });
    if (!response.ok) throw new Refusal(response);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      timer.refresh();
      chunks.push(chunk);
      size += chunk.length;
      if (size > mostBytes) throw new Error("the answer is longer than the file should be");
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
    controller.abort();
  }
}
