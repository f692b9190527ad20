// Opens reports in Chromium, works them as a reader would, and times a map of 100,000 points.
//   npx jiti scripts/check-report.ts [picture.png]     (set CHROMIUM if it is not /usr/bin/chromium)
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { chromium, type Page } from "playwright-core";
import { nearestSites } from "../src/geometry/neighbours.js";
import { pointSpace } from "../src/geometry/space.js";
import { clusterFigures } from "../src/problems/location/shared/figures.js";
import { reportHtml } from "../src/report/html.js";
import { Random } from "../src/runtime/random.js";
import { figuresWith, hostile } from "../test/report/samples.js";

async function checkReading(page: Page): Promise<void> {
  await page.setContent(reportHtml({ title: hostile, figures: figuresWith(hostile) }));
  const shown = hostile.replace("\0", "\uFFFD");
  assert.equal(await page.locator("h1").textContent(), shown);
  await page.locator(".cluster").hover();
  assert.equal(await page.locator("#tip").textContent(), `${shown}\n4 clients\nload 4 of 5 (80%)`);
  await page.getByLabel("Zoom in").click();
  await page.locator('.map svg[viewBox^="220 "]').waitFor();
  for (const button of await page.getByText("Save as SVG").all()) {
    const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
    const text = await readFile(await download.path(), "utf8");
    const faults = await page.evaluate(
      (svg) =>
        new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("parsererror, b, .hover")
          .length,
      text,
    );
    assert.equal(faults, 0);
  }
}

async function timeLargeMap(page: Page): Promise<void> {
  const random = new Random(1);
  const points = Float64Array.from({ length: 200_000 }, () => random.next());
  const space = pointSpace("euclidean", 2, points, points.slice(0, 2000));
  const assignment = nearestSites(space, 1).sites;
  const html = reportHtml({ title: "Large", figures: clusterFigures({ space }, { assignment }) });
  console.log(`size: ${(html.length / 1e6).toFixed(1)} MB`);
  const frame = (): Promise<unknown> =>
    page.evaluate("new Promise((shown) => requestAnimationFrame(() => setTimeout(shown)))");
  await page.screenshot();
  await timed("open and paint", async () => {
    await page.setContent(html);
    await page.screenshot();
  });
  const sweep = async (): Promise<void> => {
    for (let step = 0; step < 30; step++) {
      await page.mouse.move(400 + 10 * step, 400 + 5 * step);
      await frame();
    }
  };
  await timed("30 pointer moves", sweep);
  await timed("zoom and paint", async () => {
    await page.getByLabel("Zoom in").click();
    await page.locator('.map svg[viewBox^="220 "]').waitFor();
    await page.screenshot({ path: process.argv[2] });
  });
  await page.mouse.move(400, 400);
  await page.mouse.down();
  await timed("30 steps of a drag", sweep);
  await page.mouse.up();
  await page.locator('.map svg:not([viewBox^="220 "])').waitFor();
}

/** Prints the processor time of the pages, which other work on the machine disturbs far less than the clock. */
async function timed(name: string, action: () => Promise<void>): Promise<void> {
  const session = await browser.newBrowserCDPSession();
  const used = async (): Promise<number> => {
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    return processInfo.reduce((total, { type, cpuTime }) => total + (type === "browser" ? 0 : cpuTime), 0);
  };
  const before = await used();
  await action();
  console.log(`${name}: ${((await used()) - before).toFixed(2)} s`);
}

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
try {
  for (const check of [checkReading, timeLargeMap]) {
    const page = await browser.newPage({ offline: true });
    const complaints: string[] = [];
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("request", (request) => complaints.push(request.url()));
    await check(page);
    assert.deepEqual(complaints, []);
  }
} finally {
  await browser.close();
}
