// A page as one HTML file that needs nothing else: its style, uPlot and its data are all inside.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { browserScript } from "./browser.js";
import { STYLE } from "./style.js";
import { compact } from "./compact.js";
import type { Chart, Fact, Page, Section, Table } from "./types.js";

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

export const escape = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const element = (tag: string, text?: string): string => (text ? `<${tag}>${escape(text)}</${tag}>` : "");
export const fromUplot = (file: string): string =>
  readFileSync(createRequire(import.meta.url).resolve(`uplot/${file}`), "utf8");

function factHtml({ label, value, detail = "", alarming }: Fact): string {
  const body = `${element("dt", label)}<dd>${element("b", value)}${escape(detail)}</dd>`;
  return `<div class="fact${alarming ? " alarming" : ""}">${body}</div>`;
}

function chartHtml({ title, note, x, y }: Chart): string {
  const caption = `<figcaption>${escape(title)} ${element("small", note)}</figcaption>`;
  const description = escape(`${y.label} against ${x.label}`);
  return `<figure>${caption}<div class="plot" role="img" aria-label="${description}"></div></figure>`;
}

function tableHtml({ columns, rows }: Table): string {
  const row = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escape(cell)}</${tag}>`).join("")}</tr>`;
  return `<div class="table"><table>${row("th", columns)}${rows.map((cells) => row("td", cells)).join("")}</table></div>`;
}

function sectionHtml({ title, text, charts, table }: Section): string {
  const figures = charts ? `<div class="charts">${charts.map(chartHtml).join("\n")}</div>` : "";
  return `<section>${element("h2", title)}${element("p", text)}${figures}${table ? tableHtml(table) : ""}</section>`;
}

export function renderPage(page: Page): string {
  const charts = page.sections.flatMap((section) => section.charts ?? []).map(compact);
  // With "<" escaped, no name can close the script element or open a comment in it.
  const data = JSON.stringify({ charts, timeline: page.timeline }).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
${element("title", `${page.title} · Trimtab`)}
<style>${fromUplot("dist/uPlot.min.css")}${STYLE}</style>
</head>
<body>
<header>${element("h1", page.title)}${element("p", page.text)}</header>
${page.facts ? `<dl class="facts">${page.facts.map(factHtml).join("")}</dl>` : ""}
<noscript><p>The charts need JavaScript.</p></noscript>
${page.sections.map(sectionHtml).join("\n")}
<footer>Point at a chart for its values. Drag to zoom, double-click to zoom out, and click a name to hide its line.</footer>
<script id="data" type="application/json">${data}</script>
<script>/*\n${fromUplot("LICENSE")}*/\n${fromUplot("dist/uPlot.iife.min.js")}</script>
<script>${browserScript()}</script>
</body>
</html>
`;
}
