// Where a page is served, and how that is announced.
import { isLoopback } from "../../ui/server/guard.js";
import type { Address } from "../../ui/server/server.js";
import { numberParser } from "../flags.js";

export const portNumber = numberParser("a port from 1 to 65535", (n) => Number.isInteger(n) && n >= 1 && n <= 65535);

export const PORT_HELP = "the page's port (default: any free one)";
export const HOST_HELP = "where the page listens; 0.0.0.0 is every network (default: 127.0.0.1)";

/** Node would take an empty host for every network. */
export function addressOf(host: string | undefined, port = 0): Address {
  return { host: host?.trim().replace(/^\[(.*)\]$/, "$1") || "127.0.0.1", port };
}

export function announcement({ host }: Address, url: string): string[] {
  const warning = "the page is open to the network, unencrypted: whoever sees its address or its traffic can use it";
  return [`page: ${url}`, ...(isLoopback(host) ? [] : [warning])];
}
