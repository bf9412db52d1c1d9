import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { PROJECT } from "./support/cli.js";

const pagesOfDocs = readdirSync(join(PROJECT, "docs")).filter((name) => name.endsWith(".md"));
const PAGES = ["README.md", ...pagesOfDocs.map((name) => `docs/${name}`)];
const prose = (page) => readFileSync(join(PROJECT, page), "utf8").replace(/^ *```.*?^ *```/gms, "");
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(PROJECT, target))) return false;
  return !anchor || [...prose(target).matchAll(/^#+ (.*)$/gm)].some(([, heading]) => anchorOf(heading) === anchor);
}

it("has no link that leads nowhere", () => {
  const links = PAGES.flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => [page, link]),
  );
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(links.filter(([page, link]) => !leadsSomewhere(page, link))).toEqual([]);
});

it("reaches every page from the README in one step", () => {
  expect(PAGES.slice(1).filter((page) => !prose("README.md").includes(`](${page})`))).toEqual([]);
});
