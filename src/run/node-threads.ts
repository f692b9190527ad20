import { availableParallelism } from "node:os";
import {
  MessageChannel,
  type MessagePort,
  parentPort,
  receiveMessageOnPort,
  Worker,
  workerData,
} from "node:worker_threads";
import type { Team } from "./team.js";
import type { Assignment, Crew, Launch, Threads } from "./threads.js";

interface Briefing {
  readonly task: unknown;
  readonly index: number;
  /** A port to each other thread; null at the thread's own index. */
  readonly ports: (MessagePort | null)[];
  readonly flags: Int32Array;
}

// The flags are the stop signal, a count of messages sent (to sleep on), and a mark for each thread that has left.
const stopFlag = 0;
const sentCount = 1;
const firstLeftFlag = 2;

function launch({ entry, task, size, onMessage }: Launch): Crew {
  const flags = new Int32Array(new SharedArrayBuffer(4 * (firstLeftFlag + size)));
  const ports = Array.from({ length: size }, () => new Array<MessagePort | null>(size).fill(null));
  for (let first = 0; first < size; first++) {
    for (let second = 0; second < first; second++) {
      ({ port1: ports[first][second], port2: ports[second][first] } = new MessageChannel());
    }
  }
  // Going through dist/ finds the built entry from the sources too, which is how tests load this file.
  const url = new URL(`../../dist/${entry}`, import.meta.url);
  const workers = ports.map((own, index) => {
    const briefing: Briefing = { task, index, ports: own, flags };
    const transferList = own.filter((port) => port !== null);
    const worker = new Worker(url, { workerData: briefing, transferList, execArgv: [] });
    return worker.on("message", (message) => onMessage(message, index));
  });
  const kill = (): void => {
    for (const worker of workers) void worker.terminate();
  };
  let failure: unknown;
  const exits = workers.map((worker) => {
    worker.on("error", (error) => {
      failure ??= error;
      kill();
    });
    return new Promise((resolve) => worker.on("exit", resolve));
  });
  return {
    ended: Promise.all(exits).then(() => (failure === undefined ? undefined : Promise.reject(failure))),
    stop: () => void Atomics.store(flags, stopFlag, 1),
    kill,
  };
}

function joinTeam({ index, ports, flags }: Briefing): Team {
  const send = (message: unknown): void => {
    for (const port of ports) port?.postMessage(message);
    wake(flags);
  };
  const waitFor = <Message>(port: MessagePort, thread: number): Message[] => {
    for (;;) {
      const sent = Atomics.load(flags, sentCount);
      const left = Atomics.load(flags, firstLeftFlag + thread);
      const received = receiveMessageOnPort(port);
      if (received) return [received.message];
      if (left) return [];
      Atomics.wait(flags, sentCount, sent, 100);
    }
  };
  return {
    index,
    size: ports.length,
    send,
    receive<Message>(): Message[] {
      const messages: Message[] = [];
      for (const port of ports) {
        for (let next = port && receiveMessageOnPort(port); port && next; next = receiveMessageOnPort(port)) {
          messages.push(next.message);
        }
      }
      return messages;
    },
    exchange<Message>(message: Message): Message[] {
      send(message);
      return ports.flatMap((port, thread) => (port ? waitFor<Message>(port, thread) : [message]));
    },
  };
}

function wake(flags: Int32Array): void {
  Atomics.add(flags, sentCount, 1);
  Atomics.notify(flags, sentCount);
}

async function serve<Task>(work: (assignment: Assignment<Task>) => Promise<void>): Promise<void> {
  const briefing: Briefing = workerData;
  const { flags, index } = briefing;
  await work({
    task: briefing.task as Task,
    team: joinTeam(briefing),
    signal: {
      get aborted(): boolean {
        return Atomics.load(flags, stopFlag) === 1;
      },
    },
    post: (message) => parentPort?.postMessage(message),
  });
  Atomics.store(flags, firstLeftFlag + index, 1);
  wake(flags);
}

export const threads: Threads | undefined = { cores: availableParallelism(), launch, serve };
