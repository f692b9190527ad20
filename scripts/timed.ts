/** What some work gives, with its wall and processor seconds. The latter include those of the compiler's threads. */
export async function timed<Value extends object>(
  work: () => Promise<Value>,
): Promise<Value & { seconds: number; cpu: number }> {
  const [startedAt, usage] = [performance.now(), process.cpuUsage()];
  const value = await work();
  const { user, system } = process.cpuUsage(usage);
  const rounded = (seconds: number): number => Number(seconds.toFixed(2));
  return {
    ...value,
    seconds: rounded((performance.now() - startedAt) / 1e3),
    cpu: rounded((user + system) / 1e6),
  };
}
