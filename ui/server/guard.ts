// Who may speak to a page's server, and how often.
import { randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { hostname, networkInterfaces } from "node:os";

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "[::1]"];

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d+){3}|::1)$/i.test(host);
const isEveryAddress = (host: string): boolean => host === "0.0.0.0" || host === "::";
const inUrl = (host: string): string => (host.includes(":") ? `[${host}]` : host).toLowerCase();

function ownNames(host: string): string[] {
  if (isLoopback(host)) return [inUrl(host), ...LOOPBACK_NAMES];
  const addresses = Object.values(networkInterfaces()).flatMap((all = []) => all.map(({ address }) => address));
  const given = isEveryAddress(host) ? [] : [host];
  return [...[...given, hostname(), `${hostname()}.local`, ...addresses].map(inUrl), ...LOOPBACK_NAMES];
}

export class Guard {
  readonly token = randomBytes(16).toString("hex");
  private readonly names: string[];

  constructor(host: string) {
    this.names = ownNames(host);
  }

  urlAt(port: number): string {
    return `http://${this.names[0]}:${port}/?token=${this.token}`;
  }

  /** The name in Host stops a site that points its own name at this machine. Its port may be a tunnel's. */
  admit({ host = "", origin }: IncomingHttpHeaders, token: string | null): void {
    if (!this.names.includes(host.replace(/:\d+$/, "").toLowerCase())) {
      throw new Refusal(403, "This server does not go by that name. Open the address that trimtab printed.");
    }
    if (origin !== undefined && origin !== `http://${host}`) throw new Refusal(403, "Other sites are not served.");
    const [given, own] = [Buffer.from(token ?? ""), Buffer.from(this.token)];
    if (given.length !== own.length || !timingSafeEqual(given, own)) {
      throw new Refusal(403, "The token is missing or wrong. Open the whole address that trimtab printed.");
    }
  }
}

/** Allows so many a second, and saves up a second's worth. */
export class Allowance {
  private left: number;
  private at = performance.now();

  constructor(private readonly perSecond: number) {
    this.left = perSecond;
  }

  spend(): void {
    const now = performance.now();
    this.left = Math.min(this.perSecond, this.left + (this.perSecond * (now - this.at)) / 1000);
    this.at = now;
    if (this.left < 1) throw new Refusal(429, "Too many requests: try again in a moment.");
    this.left--;
  }
}
