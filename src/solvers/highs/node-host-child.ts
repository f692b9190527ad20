// The entry of the process that hosts HiGHS for one that cannot. It exits when HiGHS fails or its parent has gone.
import type { HighsInstance } from "./api.js";
import { Channel } from "./node-channel.js";
import type { HookRequest, HostRequest } from "./node-host.js";
import { HighsRuntime } from "./runtime.js";

const engine = await HighsRuntime.load();
const instances = new Map<number, HighsInstance>();

function serve(request: HostRequest): unknown {
  const { id } = request;
  const instance = instances.get(id) ?? engine.acquire();
  instances.set(id, instance);
  if (request.method === "dispose") instances.delete(id);
  if (request.method !== "run") return Reflect.apply(instance[request.method], instance, request.values);
  const hooks = request.hooks?.map((hook) => [hook, (value: unknown) => channel.call({ id, hook, value })]);
  return engine.run(instance, hooks && Object.fromEntries(hooks), request.patience);
}

const channel = new Channel<HostRequest, HookRequest>(3, 4, (request) => {
  const value = engine.guard(() => serve(request));
  return engine.failure ? process.exit(1) : value;
});
channel.wait();
