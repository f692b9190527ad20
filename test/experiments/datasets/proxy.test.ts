import { expect, test } from "vitest";
import { proxyFor } from "../../../src/experiments/datasets/proxy.js";

test.each([
  ["https://data.example.org", "example.org", true],
  ["https://data.example.org", "other.org,.example.org", true],
  ["https://example.org", "*.EXAMPLE.org", true],
  ["https://counterexample.org", "example.org", false],
  ["https://example.org", "example.org:443", true],
  ["https://example.org", "example.org:80", false],
  ["https://example.org", "localhost *", true],
  ["https://192.0.2.7", "192.0.2.0/24", true],
  ["https://192.0.2.7", "192.0.2.0/30,2.7,192.0.2.0/99", false],
  ["https://[::1]:8443", "::1", true],
  ["https://[::1]:8443", "[::1]:8443", true],
])("%s with no_proxy=%s goes direct: %s", (target, exemptions, direct) => {
  expect(proxyFor(new URL(target), { https_proxy: "proxy:3128", no_proxy: exemptions }) === undefined).toBe(
    direct,
  );
});

test("lower case comes first, an empty variable counts for nothing, and https falls back on http's proxy", () => {
  const variable = (environment: Record<string, string>) =>
    proxyFor(new URL("https://example.org"), environment)?.variable;
  expect(variable({ https_proxy: "a", HTTPS_PROXY: "b", http_proxy: "c" })).toBe("https_proxy");
  expect(variable({ https_proxy: "", HTTPS_PROXY: "b" })).toBe("HTTPS_PROXY");
  expect(variable({ HTTP_PROXY: "c" })).toBe("HTTP_PROXY");
  expect(() => variable({ https_proxy: "socks5://a" })).toThrow(
    "https_proxy must be an http or https address",
  );
});
