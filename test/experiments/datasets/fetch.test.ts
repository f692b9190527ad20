import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer, get, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync, zipSync } from "fflate";
import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { fetchFiles } from "../../../src/experiments/datasets/fetch-files.js";
import {
  filesOfSet,
  type ManifestEntry,
  readManifest,
  readSets,
} from "../../../src/experiments/datasets/manifest.js";
import { matheur } from "../../cli/support.js";
import { dataFile, noData } from "../../support/data.js";
import { scratch } from "../../support/scratch.js";

const path = scratch();
const content = Buffer.from("3 1\n0 0 9 1\n1 0 9 1\n2 0 9 1\n");
const sha256 = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");
const entry = (file: string, more: Partial<ManifestEntry> = {}): ManifestEntry => ({
  ...{ file, isInstance: true, bytes: content.length, sha256: sha256(content) },
  ...{ origin: `owner/repository/commit/${file}`, packing: "plain", ...more },
});

let requests: string[] = [];
let respond: (response: ServerResponse, url: string) => unknown;
const server = createServer(({ url = "" }, response) => {
  requests.push(url);
  respond(response, url);
});
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
const mirror = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
afterAll(() => {
  server.closeAllConnections();
  server.close();
});
beforeEach(() => {
  requests = [];
  for (const name of ["http_proxy", "https_proxy", "no_proxy"]) {
    vi.stubEnv(name, undefined);
    vi.stubEnv(name.toUpperCase(), undefined);
  }
});

const fetchInto = (folder: string, entries: ManifestEntry[], silence = 30, from = mirror) =>
  fetchFiles(entries, {
    folder: path(folder),
    mirror: from,
    signal: new AbortController().signal,
    retries: { attempts: 3, pause: 0, silence },
  });

test("plain, gzipped and zipped files arrive, each download once, and again only when damaged", async () => {
  const archive = zipSync({ "inner/c.txt": content, "d.txt": content });
  respond = (response, url) =>
    response.end(url.endsWith(".zip") ? archive : url.endsWith(".gz") ? gzipSync(content) : content);
  const zipped = { origin: "o/r/c/all.zip", packing: "zip" };
  const entries = [
    entry("s/a #1.txt"),
    entry("s/b.txt", { origin: "o/r/c/b.gz", packing: "gzip" }),
    entry("s/c.txt", zipped),
    entry("s/d.txt", zipped),
  ];
  await fetchInto("all", entries);
  for (const { file } of entries) expect(readFileSync(path(`all/${file}`))).toEqual(content);
  expect(requests.sort()).toEqual([
    "/o/r/c/all.zip",
    "/o/r/c/b.gz",
    "/owner/repository/commit/s/a%20%231.txt",
  ]);
  path("all/s/b.txt", "damaged");
  expect(await fetchInto("all", entries)).toEqual([entries[1]]);
  expect(requests).toHaveLength(4);
});

const cutShort = (response: ServerResponse) =>
  response.writeHead(200, { "content-length": content.length }).write("3 1", () => response.destroy());

test("a busy server and a broken transfer are tried again", async () => {
  const answers = [(response: ServerResponse) => response.writeHead(503).end(), cutShort];
  respond = (response) => (answers.shift() ?? (() => response.end(content)))(response);
  await fetchInto("retry", [entry("a.txt")]);
  expect([requests.length, readFileSync(path("retry/a.txt"))]).toEqual([3, content]);
});

test.each<[string, typeof respond, string, number]>([
  ["missing", (response) => response.writeHead(404).end(), "answered 404", 1],
  ["altered", (response) => response.end(content.toString().replace("9", "8")), "SHA-256", 3],
  ["endless", (response) => response.write(Buffer.alloc(1000)), "longer than", 3],
  ["cut", cutShort, "3 attempts", 3],
])("a file that is %s leaves nothing behind", async (name, answer, message, attempts) => {
  respond = answer;
  await expect(fetchInto(name, [entry("a.txt")])).rejects.toThrow(message);
  expect([requests.length, readdirSync(path(name))]).toEqual([attempts, []]);
});

test("nothing is asked for once the signal has been given", async () => {
  respond = (response) => response.end(content);
  const options = { folder: path("aborted"), mirror, signal: AbortSignal.abort() };
  await expect(fetchFiles([entry("a.txt")], options)).rejects.toThrow("aborted");
  expect(requests).toEqual([]);
});

test("a silent server is given up", async () => {
  respond = () => {};
  await expect(fetchInto("silent", [entry("a.txt")], 0.05)).rejects.toThrow("nothing came");
});

test("every file of the manifest is pinned, and belongs to a credited set", () => {
  const manifest = readManifest();
  expect(readSets().flatMap(({ name }) => filesOfSet(name))).toEqual(manifest);
  for (const { origin } of manifest) expect(origin).toMatch(/^[^/]+\/[^/]+\/[0-9a-f]{40}\/./);
});

test("a misspelt set gets a suggestion", async () => {
  const { code, err } = await matheur(`fetch sjcc --mirror ${mirror} --data ${path("none")}`);
  expect([code, err, existsSync(path("none"))]).toEqual([
    2,
    expect.stringContaining('Did you mean "sjc"?'),
    false,
  ]);
});

function serveSet(set: string) {
  const files = new Map(filesOfSet(set).map(({ origin, file }) => [`/${origin}`, file]));
  respond = (response, url) => response.end(readFileSync(dataFile(files.get(url)!)));
}

test.skipIf(noData)("a fetched set credits its authors, and a plan can name it", async () => {
  serveSet("sjc");
  const { code, out } = await matheur(`fetch sjc --mirror ${mirror} --data ${path("data")}`);
  expect([code, out]).toEqual([0, expect.stringContaining("Lorena and Senne")]);
  const plan = path("plan.yaml", "problem: cpmp\ninstances: [{ set: sjc }]\nmethods: [mip]");
  const { json } = await matheur(
    `bench ${plan} --data ${path("data")} --folder ${path("log")} --dry-run --json`,
  );
  expect(json.planned).toBe(6);
});

test.skipIf(noData).each([
  ["gcg", 10],
  ["mip-hard", 20],
])("a plan takes the models of %s, packed or not, and none of their companions", async (set, models) => {
  serveSet(set);
  expect((await matheur(`fetch ${set} --mirror ${mirror} --data ${path("data")}`)).code).toBe(0);
  const plan = path(`${set}.yaml`, `problem: model\ninstances: [{ set: ${set} }]`);
  const { json } = await matheur(
    `bench ${plan} --data ${path("data")} --folder ${path(`${set}-log`)} --dry-run --json`,
  );
  expect(json.planned).toBe(models);
});

test.skipIf(noData).each(["cflp-orlib", "mv"])("the set %s arrives with its pinned hashes", async (set) => {
  serveSet(set);
  const { json } = await matheur(`fetch ${set} --mirror ${mirror} --data ${path("data")} --json`);
  expect(json.downloaded).toBe(filesOfSet(set).length);
});

test("a folder in a file's place is named before anything is downloaded", async () => {
  path("blocked/s/a.txt/inner", "");
  await expect(fetchInto("blocked", [entry("s/a.txt")])).rejects.toThrow(/a\.txt: .*folder/);
  expect(requests).toEqual([]);
});

describe("behind a proxy", async () => {
  let seen: string[] = [];
  const proxy = createServer(({ url = "", headers }, response) => {
    seen.push(`GET ${url} ${headers["proxy-authorization"] ?? ""}`.trim());
    get(`${mirror}${new URL(url).pathname}`, (answer) => answer.pipe(response));
  }).on("connect", ({ url }, socket) => {
    seen.push(`CONNECT ${url}`);
    socket.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
  });
  await new Promise<void>((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  const address = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  const url = `${mirror}/owner/repository/commit/a.txt`;
  afterAll(() => {
    proxy.closeAllConnections();
    proxy.close();
  });
  beforeEach(() => {
    seen = [];
    respond = (response) => response.end(content);
  });

  test.each<[string, Record<string, string>, string[]]>([
    ["upper", { HTTP_PROXY: `http://${address}` }, [`GET ${url}`]],
    ["lower", { http_proxy: address }, [`GET ${url}`]],
    ["password", { http_proxy: `http://ann:p%40ss@${address}` }, [`GET ${url} Basic ${btoa("ann:p@ss")}`]],
    ["exempt", { http_proxy: address, NO_PROXY: "localhost, 127.0.0.1" }, []],
    ["other-scheme", { HTTPS_PROXY: address }, []],
  ])("the variables decide the way (%s)", async (name, variables, expected) => {
    for (const [key, value] of Object.entries(variables)) vi.stubEnv(key, value);
    await fetchInto(name, [entry("a.txt")]);
    expect([seen, readFileSync(path(`${name}/a.txt`))]).toEqual([expected, content]);
  });

  test("https goes through a tunnel, and a refusal names the proxy but not its password", async () => {
    vi.stubEnv("HTTPS_PROXY", `http://ann:secret@${address}`);
    const error = await fetchInto("tunnel", [entry("a.txt")], 30, mirror.replace("http", "https")).catch(
      (e) => e,
    );
    expect(seen[0]).toBe(`CONNECT ${new URL(mirror).host}`);
    expect(error.message).toMatch(new RegExp(`through the proxy ${address} \\(HTTPS_PROXY\\): .*407`));
    expect(error.message).not.toContain("secret");
  });
});
