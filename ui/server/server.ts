// The server of a page. Everything that it holds for a client is bounded in size and in time.
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { z } from "zod";
import { InputError } from "../../src/errors.js";
import { Allowance, Guard, Refusal } from "./guard.js";
import { siteOf, type Resource, type Shell } from "./site.js";

const MOST_CONNECTIONS = 128;
const MOST_BODY_BYTES = 64 * 1024;
const PATIENCE_MILLISECONDS = 10_000;
const FILES_A_SECOND = 400;

export interface Address {
  host: string;
  /** 0 is any free one. */
  port: number;
}

/** Takes JSON by POST, and answers in JSON. Each has an allowance of its own, so that none can crowd out another. */
export interface Route {
  perSecond: number;
  answer(body: unknown): unknown;
}

export function route<Body>(schema: z.ZodType<Body>, perSecond: number, answer: (body: Body) => unknown): Route {
  const checked = (body: unknown): Body => {
    const { success, data } = schema.safeParse(body);
    if (!success) throw new Refusal(400, "The request is not understood.");
    return data;
  };
  return { perSecond, answer: (body) => answer(checked(body)) };
}

export interface PageServer {
  url: string;
  close(): void;
}

async function bodyOf(request: IncomingMessage): Promise<unknown> {
  const tooLarge = (): Refusal => new Refusal(413, `A request may hold ${MOST_BODY_BYTES} bytes at most.`);
  if (Number(request.headers["content-length"]) > MOST_BODY_BYTES) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MOST_BODY_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new Refusal(400, "The request is not JSON.");
  }
}

function send(response: ServerResponse, status: number, { type, text, policy }: Resource): void {
  response.setTimeout(PATIENCE_MILLISECONDS);
  response.writeHead(status, {
    "content-type": `${type}; charset=utf-8`,
    "content-security-policy": policy ?? "default-src 'none'",
    "cache-control": "no-store",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    // The rest of a refused request is never read.
    ...(status !== 200 && { connection: "close" }),
  });
  response.end(text);
}

export async function servePage(address: Address, shell: Shell, routes: Record<string, Route>): Promise<PageServer> {
  const guard = new Guard(address.host);
  const site = siteOf(shell, guard.token);
  const files = new Allowance(FILES_A_SECOND);
  const calls = new Map(
    Object.entries(routes).map(([name, { perSecond, answer }]) => [
      `/${name}`,
      { answer, allowance: new Allowance(perSecond) },
    ]),
  );

  const resourceFor = async (request: IncomingMessage): Promise<Resource> => {
    const [path, query] = (request.url ?? "").split("?");
    guard.admit(request.headers, new URLSearchParams(query).get("token"));
    const [file, call] = [site.get(path), calls.get(path)];
    if (file && request.method === "GET") {
      files.spend();
      return file;
    }
    if (!call || request.method !== "POST") throw new Refusal(404, "There is no such page.");
    call.allowance.spend();
    return { type: "application/json", text: JSON.stringify((await call.answer(await bodyOf(request))) ?? null) };
  };
  const patience = { requestTimeout: PATIENCE_MILLISECONDS, connectionsCheckingInterval: 1000, noDelay: true };
  const server = createServer(patience, (request, response) => {
    resourceFor(request).then(
      (resource) => send(response, 200, resource),
      (error: Error) => {
        const status = error instanceof Refusal ? error.status : error instanceof InputError ? 422 : 500;
        send(response, status, { type: "text/plain", text: error.message });
      },
    );
  });
  server.maxConnections = MOST_CONNECTIONS;

  try {
    await once(server.listen(address), "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const mend = code === "EADDRINUSE" || code === "EACCES" ? "another port" : "an address of this machine";
    throw new InputError(`the page cannot be served on ${address.host}:${address.port} (${code}); choose ${mend}`);
  }
  // A connection that cannot be accepted costs only itself.
  server.on("error", () => {});
  return {
    url: guard.urlAt((server.address() as AddressInfo).port),
    close: () => server.close().closeAllConnections(),
  };
}
