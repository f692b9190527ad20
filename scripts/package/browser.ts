import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { build, type InlineConfig, preview } from "vite";
import { checkFindings } from "./consumer.js";

/** Bundles the consumer with Vite, serves it on this machine, and has Chromium run its Web Worker. */
export async function checkBrowser(folder: string): Promise<void> {
  const config: InlineConfig = {
    root: join(folder, "browser"),
    configFile: false,
    logLevel: "warn",
    worker: { format: "es" },
    build: { rolldownOptions: { checks: { pluginTimings: false } } },
    preview: { host: "127.0.0.1", port: 0 },
  };
  await build(config);
  const browser = await chromium.launch({ executablePath: findChromium() });
  const server = await preview(config);
  try {
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls?.local[0] ?? "");
    checkFindings(await page.locator("output:not(:empty)").innerText({ timeout: 120_000 }));
  } finally {
    await browser.close();
    await server.close();
  }
}

function findChromium(): string {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (found) return found;
  throw new Error("Chromium is not on the PATH. Install it, or set CHROMIUM to its executable.");
}
