// Starts a command that serves a page, and speaks to that page's server.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { fileURLToPath } from "node:url";
import { LAPTOP } from "./browser.js";

export const CLI = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** `ended` gives its exit status and its output. */
export async function startServing(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { stdio: ["ignore", "pipe", "pipe"], ...options });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  const url = await new Promise((resolve, reject) => {
    child.stderr.on("data", (text) => {
      const [, found] = /^page: (\S+)\n/m.exec((output.stderr += text)) ?? [];
      if (found) resolve(found);
    });
    ended.then(() => reject(new Error(`it ended with no page: ${output.stderr}`)));
  });
  return { child, url, ended, output };
}

/** A request to the server at `url`, which has the token unless `query` replaces it. */
export function send(url, route, body, { headers = {}, query = new URL(url).search, method = "POST" } = {}) {
  return new Promise((resolve, reject) => {
    const { hostname, port } = new URL(url);
    const sent = request({ hostname, port, path: `/${route}${query}`, method, headers }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, text, headers: response.headers });
    });
    sent.on("error", reject);
    sent.end(typeof body === "string" || body === undefined ? body : JSON.stringify(body));
  });
}

export async function ask(url, route, body = {}) {
  const { status, text } = await send(url, route, body);
  if (status !== 200) throw new Error(`${status}: ${text}`);
  return JSON.parse(text);
}

/** `complaints` collects the page's errors, and its requests to anywhere but its own server. */
export async function visit(browser, url, viewport = LAPTOP, options = {}) {
  const page = await browser.newPage({ viewport, ...options });
  const complaints = [];
  page.on("console", (message) => /^Failed to load resource/.test(message.text()) || complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (sent) => sent.url().startsWith(new URL(url).origin) || complaints.push(sent.url()));
  await page.goto(url);
  await page.waitForSelector("canvas");
  return { page, complaints };
}

/** Presses Tab until the control of this name has the focus. */
export async function tabTo(page, name) {
  const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  for (let presses = 0; presses < 200; presses++) {
    if ((await focused()) === name) return;
    await page.keyboard.press("Tab");
  }
  throw new Error(`the keyboard cannot reach ${name}`);
}
