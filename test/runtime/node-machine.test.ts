import { expect, test } from "vitest";
import { defaultThreads, readResources } from "../../src/runtime/node-machine.js";

const ample = { processors: 16, processorQuota: Infinity, freeMemory: 64e9, addressSpace: Infinity };

test.each([
  [{}, 16],
  [{ processorQuota: 2.5 }, 3],
  [{ processorQuota: 0.1 }, 1],
  [{ freeMemory: 1e9 }, 3],
  [{ freeMemory: 1e6 }, 1],
  [{ addressSpace: 8.192e9 }, 2],
  [{ processors: 384 }, 32],
])("the default number of threads under %j is %i", (limits, threads) => {
  expect(defaultThreads({ ...ample, ...limits })).toBe(threads);
});

test.each([
  ["no files", {}, Infinity],
  [
    "cgroups 2 without a limit",
    { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "max 100000\n" },
    Infinity,
  ],
  [
    "cgroups 2 with a limit further up",
    {
      "/proc/self/cgroup": "0::/pod/job\n",
      "/sys/fs/cgroup/pod/job/cpu.max": "max 100000\n",
      "/sys/fs/cgroup/pod/cpu.max": "150000 100000\n",
    },
    1.5,
  ],
  [
    "cgroups 1 in a container",
    {
      "/proc/self/cgroup": "4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n",
      "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "200000\n",
      "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
    },
    2,
  ],
])("the processor quota is read from %s", (_, files, quota) => {
  expect(readResources((path) => files[path.replaceAll("\\", "/")] ?? "").processorQuota).toBe(quota);
});
