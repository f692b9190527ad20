import { setTimeout as sleep } from "node:timers/promises";
import { Agent, type Dispatcher, fetch, ProxyAgent, type Response } from "undici";
import { InputError } from "../../runtime/errors.js";
import { proxyFor } from "./proxy.js";

/** When a download is tried again. */
export interface RetryPolicy {
  readonly attempts: number;
  /** Seconds before the second attempt. Each later pause is twice the last. */
  readonly pause: number;
  /** Seconds without a byte after which an attempt is given up. */
  readonly silence: number;
}

export const defaultRetries: RetryPolicy = { attempts: 4, pause: 1, silence: 30 };

export interface Download<Value> {
  readonly url: string;
  readonly maxBytes: number;
  readonly retries: RetryPolicy;
  readonly signal?: AbortSignal;
  /** Turns the body into what is wanted. An error counts as a damaged transfer, which is worth another attempt. */
  accept(body: Uint8Array): Value;
}

const longestPause = 60;

/** An answer other than success. */
class HttpError extends Error {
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
  const { url, retries, signal } = request;
  const proxy = proxyFor(new URL(url));
  const route = proxy ? ` through the proxy ${proxy.url.host} (${proxy.variable})` : "";
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    try {
      return request.accept(await transfer(request));
    } catch (error) {
      signal?.throwIfAborted();
      const refusal = error instanceof HttpError ? error : undefined;
      if (refusal?.lasting || attempt >= retries.attempts) {
        const attempts = attempt > 1 ? ` (${attempt} attempts)` : "";
        throw new InputError(`Cannot download ${url}${route}: ${rootCause(error as Error)}${attempts}.`);
      }
      const pause = Math.max(retries.pause * 2 ** (attempt - 1), refusal?.retryAfter ?? 0);
      await sleep(1000 * Math.min(longestPause, pause), undefined, { signal });
    }
  }
}

/** "fetch failed" says nothing, but the errors behind it do. */
function rootCause({ message, cause }: Error): string {
  return (cause instanceof Error && rootCause(cause)) || message;
}

/** Chooses the way for each request, since a redirection may lead to a host with another rule. */
function environmentDispatcher(): Dispatcher {
  return new Agent({
    factory(origin, options): Dispatcher {
      const proxy = proxyFor(new URL(origin));
      // Many proxies tunnel only to port 443, so plain HTTP is forwarded instead.
      return proxy ? new ProxyAgent({ uri: proxy.url.href, proxyTunnel: false }) : new Agent(options);
    },
  });
}

async function transfer({ url, maxBytes, retries, signal }: Download<unknown>): Promise<Uint8Array> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new Error(`nothing came for ${retries.silence} s`));
  const timer = setTimeout(abort, 1000 * retries.silence);
  signal?.addEventListener("abort", abort);
  const dispatcher = environmentDispatcher();
  try {
    const response = await fetch(url, { signal: controller.signal, dispatcher });
    if (!response.ok) throw new HttpError(response);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      timer.refresh();
      chunks.push(chunk);
      size += chunk.length;
      if (size > maxBytes) throw new Error("the answer is longer than the file should be");
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
    controller.abort();
    await dispatcher.destroy();
  }
}
