import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = fileURLToPath(new URL("src", import.meta.url));

export default defineConfig({
  // The examples in models/ and docs/ import the package by name, as its users do.
  resolve: { alias: [{ find: /^matheur(\/.*)?$/, replacement: `${source}$1/index.ts` }] },
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, maxWorkers: "100%" },
});
