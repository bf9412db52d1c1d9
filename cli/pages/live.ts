// `--ui`: the live page of `run` and `hil`.
import { Option, type Command } from "commander";
import { inFile } from "../../offline/files/errors.js";
import { readDataFile } from "../../offline/files/read.js";
import { parseModel } from "../../offline/model/parse.js";
import { looksCompiled, type CompiledController } from "../../src/controller/compiled.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { ControlLoop, type LoopOptions } from "../../src/loop/index.js";
import { Feed } from "../../ui/live/feed.js";
import { Publisher } from "../../ui/live/publisher.js";
import { steerable } from "../../ui/live/steerable.js";
import { resolveModelPath } from "../bundled.js";
import type { CompileFlags } from "../flags.js";
import { compileModel, loadController } from "../load.js";
import { addressOf, announcement, HOST_HELP, PORT_HELP, portNumber } from "./address.js";
import { warn } from "../terminal/progress.js";
import { notice } from "../live/screen.js";
import { alarmsOf } from "../live/view.js";

export interface PageFlags {
  ui?: boolean;
  uiPort?: number;
  uiHost?: string;
}

type Check = (model: ModelDescription) => void;
/** `fixedWeights` says why they cannot be changed. */
type Loaded = { compiled: CompiledController; fixedWeights?: string };

export function addPageFlags(command: Command): Command {
  return command
    .option("--ui", "serve a live page, to watch and steer the run")
    .addOption(new Option("--ui-port <number>", PORT_HELP).argParser(portNumber).implies({ ui: true }))
    .addOption(new Option("--ui-host <address>", HOST_HELP).implies({ ui: true }));
}

function loadSteerable(argument: string, flags: CompileFlags, check?: Check): Loaded {
  const data = readDataFile(resolveModelPath(argument), warn);
  const loaded = (compiled: CompiledController, reason: string): Loaded =>
    compiled.model.adjustable ? { compiled } : { compiled, fixedWeights: reason };
  if (looksCompiled(data)) {
    const mend = 'Give --ui the model file instead, or compile it with "adjustable: true".';
    return loaded(loadController(argument, flags, check), `This controller was compiled with fixed weights. ${mend}`);
  }
  inFile(argument, () => check?.(parseModel(data).description));
  const { file, fixedWeights } = inFile(argument, () => steerable(data));
  try {
    return { compiled: compileModel(argument, file, flags), fixedWeights };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return loaded(compileModel(argument, data, flags), `This model cannot be made adjustable. ${error.message}`);
  }
}

/** Loads the controller and makes its loops. Without `--ui` it does no more. */
export class LivePage {
  readonly compiled: CompiledController;
  private readonly fixedWeights?: string;
  private readonly feeds: Feed[] = [];
  private publisher?: Publisher;

  constructor(
    argument: string,
    private readonly flags: PageFlags & CompileFlags,
    check?: Check,
  ) {
    const loaded: Loaded = flags.ui
      ? loadSteerable(argument, flags, check)
      : { compiled: loadController(argument, flags, check) };
    this.compiled = loaded.compiled;
    this.fixedWeights = loaded.fixedWeights;
  }

  loop(options: LoopOptions): ControlLoop {
    if (!this.flags.ui) return new ControlLoop(this.compiled, options);
    const rig = this.feeds.length;
    const loop = new ControlLoop(this.compiled, {
      ...options,
      onSample: (row) => {
        options.onSample?.(row);
        this.feeds[rig].sample(row);
      },
      onNotice: (text) => {
        options.onNotice?.(text);
        this.feeds[rig]?.notice(text);
      },
      onChange: (change) => {
        options.onChange?.(change);
        this.feeds[rig].changed(change);
      },
    });
    this.feeds.push(new Feed(this.compiled, loop, alarmsOf));
    return loop;
  }

  /** For what the first rig's loop cannot know. */
  notice(text: string): void {
    this.feeds[0]?.notice(text);
  }

  /** Call when every loop has been made, and before any runs. */
  async open(): Promise<void> {
    const { ui, uiHost, uiPort } = this.flags;
    if (!ui) return;
    const address = addressOf(uiHost, uiPort);
    this.publisher = new Publisher(this.feeds, (reason) => notice(`the page has failed; the run goes on: ${reason}`));
    announcement(address, await this.publisher.open(address, this.fixedWeights)).forEach(notice);
  }

  async close(): Promise<void> {
    await this.publisher?.close();
  }
}
