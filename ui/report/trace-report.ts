// The report of a run that is already in memory.
import type { Trace } from "../../src/plant/trace.js";
import { ReportCollector } from "./collector.js";
import { renderPage } from "./page.js";
import type { Page } from "./types.js";

export function tracePage({ model, rows }: Trace): Page {
  const collector = new ReportCollector(model);
  for (const row of rows) collector.add(row);
  return collector.page();
}

export function traceReport(trace: Trace): string {
  return renderPage(tracePage(trace));
}
