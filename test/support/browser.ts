import { chromium } from "playwright-core";

const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const LAPTOP = { width: 1280, height: 800 };
export const PHONE = { width: 375, height: 700 };

export const launchBrowser = (executablePath) => chromium.launch({ executablePath, args: OFFLINE });

/** Opens a page with the network cut off. `complaints` collects its errors, warnings, dialogs and requests. */
export async function openPage(browser, html, viewport = LAPTOP, options = {}) {
  const page = await browser.newPage({ viewport, offline: true, ...options });
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => complaints.push(request.url()));
  page.on("dialog", (dialog) => complaints.push(dialog.message()) && dialog.dismiss());
  await page.setContent(html);
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
  return { page, complaints };
}

/** For each chart, how many of its pixels have a strong colour (the lines), and how many a pale red one (the bands). */
export function inkOf(page) {
  return page.$$eval("canvas", (canvases) =>
    canvases.map((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const ink = { lines: 0, bands: 0 };
      for (let i = 0; i < data.length; i += 4) {
        const [red, green, blue, opacity] = data.subarray(i, i + 4);
        if (opacity > 200 && Math.max(green, blue) - red > 60) ink.lines++;
        if (opacity > 0 && opacity < 100 && red - green > 100) ink.bands++;
      }
      return ink;
    }),
  );
}

/** What keeps a page from being read: sideways scrolling, or charts that are cut off or tiny. */
export function layoutFaults(page) {
  return page.evaluate(() => {
    const faults = document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [];
    for (const area of document.querySelectorAll(".u-over")) {
      const { width, height, right } = area.getBoundingClientRect();
      if (width < 180 || height < 100 || right > innerWidth) faults.push(`a chart is ${width} by ${height}`);
    }
    return faults;
  });
}
