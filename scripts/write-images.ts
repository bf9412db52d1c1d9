// Draws the pictures in docs/images from the product's own pages. Needs chromium on PATH, and `npm run build` first.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { launchBrowser, openPage } from "../test/support/browser.js";
import { startServing, visit } from "../test/support/pages.js";
import { findTool } from "../test/support/tools.js";

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const WIDE = { width: 1040, height: 100 };
const BARE = "header, footer, .facts, section > p, .table { display: none } body { padding: 10px }";

const PICTURES = [
  {
    name: "aircraft",
    command: ["simulate", "aircraft", "--report", "-"],
    style: `${BARE} h2, section:nth-of-type(n + 3) { display: none } section + section { margin-top: 10px }`,
  },
  { name: "figures", command: ["figures", "--output", "-"], style: `${BARE} h2 { margin-top: 10px }` },
];

const chromium = findTool("chromium", "drawing the pictures");
if (!chromium) process.exit(1);
const browser = await launchBrowser(chromium);
for (const { name, command, style } of PICTURES) {
  const html = execFileSync(process.execPath, [inProject("dist/cli/main.js"), ...command], { encoding: "utf8" });
  const { page } = await openPage(browser, html.replace("</style>", `${style}</style>`), WIDE, {
    deviceScaleFactor: 1.5,
  });
  await page.screenshot({ path: inProject(`docs/images/${name}.png`), fullPage: true });
}

// The live page, half a second after a set point was typed.
const { url, child } = await startServing(["hil", "aircraft", "--ui", "--steps", "1000"]);
const { page } = await visit(browser, url, { width: 1280, height: 770 });
await page.getByText(/^1[4-9]\d samples/).waitFor();
await page.getByLabel("pitch.reference").fill("10");
await page.keyboard.press("Enter");
await page.getByText("2 binding").waitFor();
await page.waitForTimeout(500);
await page.screenshot({ path: inProject("docs/images/live.png") });
child.kill();
await browser.close();
