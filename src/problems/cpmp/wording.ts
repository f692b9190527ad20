import type { CpmpInstance } from "./instance.js";

export function clientName({ clientIds }: CpmpInstance, client: number): string {
  return clientIds ? `client "${clientIds[client]}"` : `client ${client}`;
}

export function siteName({ siteIds }: CpmpInstance, site: number): string {
  return siteIds ? `site "${siteIds[site]}"` : `site ${site}`;
}

/** A number without the noise of binary fractions. */
export function figure(value: number): string {
  return String(Number(value.toPrecision(12)));
}
