// The live page's server. It has a thread of its own, so that no browser and no stranger can hold up a sample.
import { getPriority, setPriority } from "node:os";
import { setTimeout } from "node:timers/promises";
import { parentPort } from "node:worker_threads";
import { z } from "zod";
import { Calls } from "../server/calls.js";
import { Refusal } from "../server/guard.js";
import { route, servePage, type Address } from "../server/server.js";
import { History } from "./history.js";
import type { FieldChange, Frame, Layout, News } from "./messages.js";

/** What the loops' thread does for this one. A stop without a rig is for all. */
export interface LoopSide {
  change(change: FieldChange): number;
  stop(rig: number | undefined): void;
}
export type ServerSide = typeof side;

const PER_SECOND = { reads: 300, changes: 20 };
/** After this long without news, what a page would be shown is no longer true. */
const STALE_MILLISECONDS = 3000;
/** A page that asked this recently is taken to be open, and is given time to learn how the run ended. */
const [RECENT_MILLISECONDS, LINGER_MILLISECONDS] = [3000, 1200];
const [NICER_BY, NICEST] = [5, 19];

const histories: History[] = [];
let [toldAt, askedAt] = [0, -Infinity];

const side = {
  async serve({ address, layout, news }: { address: Address; layout: Layout; news: News[] }): Promise<string> {
    side.tell(news);
    const count = z.int().nonnegative();
    const rig = count.max(news.length - 1);
    const value = z.union([z.number(), z.null(), z.literal(true)]);
    const { reads, changes } = PER_SECOND;
    const server = await servePage(
      address,
      { title: layout.name, script: "live" },
      {
        layout: route(z.object({}), reads, () => layout),
        frame: route(z.object({ rig, row: count, notice: count }), reads, frameFor),
        change: route(z.object({ rig, field: count, value }), changes, (change) => loops.call("change", change)),
        stop: route(z.object({ rig: rig.optional() }), changes, (asked) => loops.call("stop", asked.rig)),
      },
    );
    return server.url;
  },

  tell(news: News[]): void {
    toldAt = performance.now();
    news.forEach((ofRig, rig) => (histories[rig] ??= new History()).add(ofRig));
  },

  async finish(news: News[]): Promise<void> {
    side.tell(news);
    if (performance.now() - askedAt < RECENT_MILLISECONDS) await setTimeout(LINGER_MILLISECONDS);
  },
};

function frameFor({ rig, row, notice }: { rig: number; row: number; notice: number }): Frame {
  askedAt = performance.now();
  if (askedAt - toldAt > STALE_MILLISECONDS) throw new Refusal(503, "The controller is not responding.");
  return { rigs: histories.map(({ state }) => state!), ...histories[rig].since(row, notice) };
}

// Only on Linux is a priority the thread's own, and not the whole process's.
if (process.platform === "linux") setPriority(Math.min(NICEST, getPriority() + NICER_BY));
const loops = new Calls<LoopSide>(parentPort!, side);
