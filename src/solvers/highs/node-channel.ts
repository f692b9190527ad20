import { readSync, writeSync } from "node:fs";
import { deserialize, serialize } from "node:v8";

type Message<Request> =
  | { readonly request: Request }
  | { readonly value: unknown }
  | { readonly error: Pick<Error, "name" | "message"> };

/** The process at the other end has gone. */
export class ChannelClosed extends Error {}

/** A message's length comes before it, as a double. */
const headerBytes = 8;

/** Synchronous calls between two processes over blocking pipes. While one waits for an answer it serves the other. */
export class Channel<Incoming, Outgoing> {
  private readonly input: number;
  private readonly output: number;
  private readonly serve: (request: Incoming) => unknown;

  constructor(input: number, output: number, serve: (request: Incoming) => unknown) {
    this.input = input;
    this.output = output;
    this.serve = serve;
  }

  call(request: Outgoing): unknown {
    this.write({ request });
    return this.wait();
  }

  /** Serves requests until an answer comes. */
  wait(): unknown {
    for (;;) {
      const message: Message<Incoming> = deserialize(this.read(this.read(headerBytes).readDoubleLE()));
      if ("value" in message) return message.value;
      if ("error" in message) throw Object.assign(new Error(), message.error);
      this.write(this.answer(message.request));
    }
  }

  private answer(request: Incoming): Message<Outgoing> {
    try {
      return { value: this.serve(request) };
    } catch (error) {
      const { name, message } = error as Error;
      return { error: { name, message } };
    }
  }

  private read(length: number): Buffer {
    const bytes = Buffer.alloc(length);
    for (let done = 0; done < length; ) {
      const count = readSync(this.input, bytes, done, length - done, null);
      if (count === 0) throw new ChannelClosed();
      done += count;
    }
    return bytes;
  }

  private write(message: Message<Outgoing>): void {
    const body = serialize(message);
    const bytes = Buffer.concat([Buffer.alloc(headerBytes), body]);
    bytes.writeDoubleLE(body.length);
    try {
      for (let done = 0; done < bytes.length; ) done += writeSync(this.output, bytes, done);
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === "EPIPE" ? new ChannelClosed() : error;
    }
  }
}
