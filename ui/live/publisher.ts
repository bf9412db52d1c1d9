// The loops' end of the live page: it starts the server's thread, hands it the news, and takes its changes.
import { Worker } from "node:worker_threads";
import { Calls } from "../server/calls.js";
import type { Address } from "../server/server.js";
import type { Feed } from "./feed.js";
import type { News } from "./messages.js";
import type { LoopSide, ServerSide } from "./thread.js";

const NEWS_MILLISECONDS = 80;
/** The thread alone ends if it needs more. */
const THREAD_MEGABYTES = 512;

export class Publisher {
  private readonly thread: Worker;
  private readonly calls: Calls<ServerSide>;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly feeds: Feed[],
    private readonly onFailure: (reason: string) => void,
  ) {
    const side: LoopSide = {
      change: (change) => feeds[change.rig].change(change),
      stop: (rig) => {
        const running = (rig === undefined ? feeds : [feeds[rig]]).filter(({ loop }) => !loop.summary().ended);
        for (const { loop } of running) loop.change({ stop: true });
      },
    };
    const resourceLimits = { maxOldGenerationSizeMb: THREAD_MEGABYTES };
    this.thread = new Worker(new URL("thread.js", import.meta.url), { resourceLimits });
    this.calls = new Calls(this.thread, side);
  }

  /** Returns the page's URL. */
  async open(address: Address, fixedWeights?: string): Promise<string> {
    const { calls } = this;
    const layout = { ...this.feeds[0].layout, fixedWeights };
    const url = await calls.call("serve", { address, layout, news: this.news() }).finally(() => this.thread.unref());
    this.timer = setInterval(() => void this.tell("tell"), NEWS_MILLISECONDS).unref();
    return url;
  }

  async close(): Promise<void> {
    const hasFailed = this.timer === undefined;
    clearInterval(this.timer);
    this.thread.ref();
    if (!hasFailed) await this.tell("finish");
    await this.thread.terminate();
  }

  private async tell(occasion: "tell" | "finish"): Promise<void> {
    // A thread that has not taken the last news is given no more, so nothing piles up between the two.
    if (occasion === "tell" && this.calls.unanswered > 0) return;
    try {
      await this.calls.call(occasion, this.news());
    } catch (error) {
      clearInterval(this.timer);
      this.timer = undefined;
      this.onFailure((error as Error).message);
    }
  }

  private news(): News[] {
    return this.feeds.map((feed) => feed.takeNews());
  }
}
