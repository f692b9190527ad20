export const tune: Record<string, number> = JSON.parse(globalThis.process?.env.TUNE ?? "{}");
