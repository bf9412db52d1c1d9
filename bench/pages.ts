// What open pages cost a running loop, and how soon the tuning page follows a slider. Needs chromium on PATH.
import { execFileSync } from "node:child_process";
import { connect } from "node:net";
import { setTimeout } from "node:timers/promises";
import type { Browser, Page } from "playwright-core";
import { LAPTOP, launchBrowser } from "../test/support/browser.js";
import { CLI, startServing, visit } from "../test/support/pages.js";
import { findTool } from "../test/support/tools.js";
import { largest, machine, median } from "./timing.js";

const FLIGHT = ["hil", "aircraft", "--steps", "240", "--json"];
const [PAGES, MOVES] = [5, 30];

function report(label: string, json: string): void {
  const { controller, device } = JSON.parse(json);
  const { median: usual, p99 } = controller.latencyMicroseconds;
  console.log(
    `${label}: ${device.missedDeadlines} of ${device.samples} deadlines missed; answered in ${usual} µs, p99 ${p99} µs`,
  );
}

/** One more page is frozen in the debugger, and one more client asks and never reads. */
async function flyWatched(browser: Browser): Promise<void> {
  const context = await browser.newContext({ viewport: LAPTOP });
  const [stalled, ...pages] = await Promise.all(Array.from({ length: PAGES + 1 }, () => context.newPage()));
  const { url, ended } = await startServing([...FLIGHT, "--ui"]);
  const { port, host, search } = new URL(url);
  const deaf = connect(Number(port), "127.0.0.1").on("error", () => {});
  deaf.write(`GET /uplot.js${search} HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(200));
  const samplesAt = async (page: Page): Promise<number> => {
    await page.goto(url);
    return parseInt(await page.getByText(/^\d+ samples?$/).innerText());
  };
  const opened = await Promise.all([stalled, ...pages].map(samplesAt));
  const debug = await context.newCDPSession(stalled);
  await debug.send("Debugger.enable");
  await debug.send("Debugger.pause");
  report(`${PAGES} pages and one stalled, all open by sample ${largest(opened)}`, (await ended).stdout);
  deaf.destroy();
  await context.close();
}

/** From a slider's event to the frame that shows the new flight. Every move counts, the first too. */
async function followSlider(browser: Browser): Promise<void> {
  const { url, child } = await startServing(["tune", "aircraft"]);
  const { page } = await visit(browser, url);
  await page.waitForSelector(".results[aria-busy=false]");
  const times: number[] = [];
  for (let move = 1; move <= MOVES; move++) {
    const follow = (slider: HTMLInputElement, position: number): Promise<number> =>
      new Promise((resolve) => {
        const [began, figures] = [performance.now(), document.querySelector(".figures")!];
        const before = figures.querySelector("b")!.textContent;
        const watch = new MutationObserver(() => {
          if (figures.querySelector("b")!.textContent === before) return;
          watch.disconnect();
          requestAnimationFrame(() => window.setTimeout(() => resolve(performance.now() - began)));
        });
        watch.observe(figures, { childList: true });
        slider.valueAsNumber = position;
        slider.dispatchEvent(new Event("input"));
      });
    const position = move % 2 ? 15 - (move % 7) : 30 + (move % 7);
    times.push(await page.getByLabel("weights.state.pitch", { exact: true }).evaluate(follow, position));
    await setTimeout(150);
  }
  console.log(`tune: ${MOVES} moves followed in ${median(times).toFixed(0)} ms, worst ${largest(times).toFixed(0)} ms`);
  child.kill();
}

const chromium = findTool("chromium", "timing the pages");
if (!chromium) process.exit(1);
console.log(machine());
report("no page", execFileSync(process.execPath, [CLI, ...FLIGHT], { encoding: "utf8", stdio: "pipe" }));
const browser = await launchBrowser(chromium);
await flyWatched(browser);
await followSlider(browser);
await browser.close();
