import { BlockList, isIP } from "node:net";
import { InputError } from "../../runtime/errors.js";

type Environment = Readonly<Record<string, string | undefined>>;

/** A proxy, and the variable that named it. */
export interface ProxySetting {
  readonly url: URL;
  readonly variable: string;
}

/**
 * The proxy that the environment gives an address. The variables are read much as curl reads them, since that is what
 * a cluster's settings are tested with: lower case comes first, the scheme may be left out, and a domain in `no_proxy`
 * covers its hosts. undici's own reader does neither of the last two.
 */
export function proxyFor(target: URL, environment: Environment = process.env): ProxySetting | undefined {
  const firstSet = (...names: string[]): string | undefined =>
    names.flatMap((name) => [name, name.toUpperCase()]).find((name) => environment[name]?.trim());
  const variable = firstSet(...(target.protocol === "https:" ? ["https_proxy"] : []), "http_proxy");
  const exemptions = environment[firstSet("no_proxy") ?? ""]?.split(/[\s,]+/).filter(Boolean) ?? [];
  if (variable === undefined || exemptions.some((entry) => exempts(entry.toLowerCase(), target)))
    return undefined;
  const text = String(environment[variable]).trim();
  const address = text.includes("://") ? text : `http://${text}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return { url: new URL(address), variable };
  // The value is not shown, since it may hold a password.
  throw new InputError(
    `${variable} must be an http or https address, such as http://proxy.example.org:3128.`,
  );
}

/** Whether an entry of `no_proxy` covers the address: "*", a range of IP addresses, or a domain and perhaps a port. */
function exempts(entry: string, target: URL): boolean {
  const host = target.hostname.replace(/^\[|\]$/g, "");
  if (entry === "*" || entry === host) return true;
  if (entry.includes("/")) return isInRange(host, entry);
  const [, domain, port] = /^\*?\.?\[?(.*?)\]?(?::(\d+))?$/.exec(entry) ?? [];
  const targetPort = target.port || (target.protocol === "https:" ? "443" : "80");
  if (port !== undefined && port !== targetPort) return false;
  return host === domain || (!isIP(host) && host.endsWith(`.${domain}`));
}

/** `range` is in CIDR notation, such as 10.0.0.0/8. */
function isInRange(host: string, range: string): boolean {
  const [network, bits] = range.split("/");
  const version = isIP(host);
  const valid = /^\d+$/.test(bits) && Number(bits) <= (version === 4 ? 32 : 128);
  if (version === 0 || version !== isIP(network) || !valid) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(host, family);
}
