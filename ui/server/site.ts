// A page's files, all read before it is served: no request ever names a path on disk.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { escape, fromUplot } from "../report/page.js";
import { STYLE } from "../report/style.js";
import { PAGE_STYLE } from "./style.js";

export interface Shell {
  title: string;
  /** The folder of ui/browser whose main.js builds the page. */
  script: "live" | "tune";
}

export interface Resource {
  type: string;
  text: string;
  policy?: string;
}

function scripts(): Map<string, string> {
  const ui = new URL("../", import.meta.url);
  const own = readdirSync(new URL("browser", ui), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".js"))
    .map((name) => `browser/${name.replaceAll("\\", "/")}`);
  const modules = [...own, "report/browser.js"].map((name) => [`/${name}`, readFileSync(new URL(name, ui), "utf8")]);
  const uplot = `/*\n${fromUplot("LICENSE")}*/\n${fromUplot("dist/uPlot.iife.min.js")}`;
  return new Map([...modules, ["/uplot.js", uplot]] as [string, string][]);
}

/** By path. */
export function siteOf({ title, script }: Shell, token: string): Map<string, Resource> {
  const sources = scripts();
  const signed = (path: string): string => `${path}?token=${token}`;
  // An import carries no query, so this map adds the token to each.
  const imports = JSON.stringify({ imports: Object.fromEntries([...sources.keys()].map((at) => [at, signed(at)])) });
  const policy = [
    "default-src 'none'",
    `script-src 'self' 'sha256-${createHash("sha256").update(imports).digest("base64")}'`,
    "style-src 'unsafe-inline'",
    "img-src data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
  const text = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escape(title)} · Trimtab</title>
<style>${fromUplot("dist/uPlot.min.css")}${STYLE}${PAGE_STYLE}</style>
<script type="importmap">${imports}</script>
<script src="${signed("/uplot.js")}"></script>
<script type="module" src="${signed(`/browser/${script}/main.js`)}"></script>
</head>
<body class="${script}"><noscript><p>This page needs JavaScript.</p></noscript></body>
</html>
`;
  const site = new Map<string, Resource>([["/", { type: "text/html", text, policy }]]);
  for (const [path, source] of sources) site.set(path, { type: "text/javascript", text: source });
  return site;
}
