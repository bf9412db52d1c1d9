import { createControllerLink } from "../links/create.js";
import { layoutOf, type Layout } from "../links/layout.js";
import { Drop, type Command, type ControllerLink, type Measurement, type ToController } from "../links/link.js";
import { Endpoint } from "../loop/endpoint.js";
import { Intake, type Waiting } from "../loop/intake.js";
import type { LinkSummary, WatchOptions } from "../loop/supervisor.js";
import { RateWatch } from "../loop/watches/rate.js";
import { PLAN_STEPS, type Experiment } from "./experiment.js";
import { describeRig, type Rig } from "./rig.js";

export interface LiveOptions extends WatchOptions {
  /** A link's URL, or a link of your own. */
  link: string | ControllerLink;
}

const NO_SETTINGS = new Drop("refused", "a test is running, which has no settings to change");

/** An experiment on a link. The device owns the clock, and whatever ends the test, it gets the safe input. */
export class LiveTest extends Endpoint<ToController, Command> {
  private readonly layout: Layout;
  private readonly intake: Intake;
  private readonly rate: RateWatch;
  private lastCommand?: Command;
  private repeats = 0;

  constructor(
    rig: Rig,
    private readonly experiment: Experiment,
    private readonly options: LiveOptions,
  ) {
    super("device", rig.sampleTime, options, []);
    this.layout = layoutOf(describeRig(rig, PLAN_STEPS));
    this.rate = new RateWatch(rig.sampleTime, (text) => this.notice(text));
    this.intake = new Intake(this.layout, {
      heard: (arrival) => {
        this.supervisor.heard();
        if (arrival === "repeat") this.repeats++;
      },
      dropped: (drop) => this.supervisor.drop(drop),
      countedOn: (measurement) => this.ending && this.sendSafe(measurement),
      due: (waiting) => this.guard(() => this.answer(waiting)),
    });
  }

  async run(): Promise<LinkSummary> {
    const { link } = this.options;
    await this.live(async () => (typeof link === "string" ? createControllerLink(link, this.layout) : link));
    return this.linkSummary();
  }

  protected receive(message: ToController): Drop | undefined {
    if ("measurement" in message) return this.intake.admit(message.measurement);
    return "stop" in message ? void this.stop() : NO_SETTINGS;
  }

  protected notice(text: string): void {
    this.options.onNotice?.(text);
  }

  protected opened(): void {
    this.notice("ready for measurements");
  }

  protected overdue(cause: string): void {
    this.end("lost", cause);
  }

  protected override reconnected(): void {
    this.intake.linkReopened();
  }

  protected async windDown(): Promise<void> {
    if (!this.intake.newest) return;
    this.sendSafe(this.intake.newest);
    await this.linger(this.layout.sampleTime, () => this.repeats);
  }

  private answer({ measurement, starting, arrived }: Waiting): void {
    const { seq, session } = measurement;
    if (this.ending) return this.sendSafe(measurement);
    if (!starting && this.lastCommand?.seq === seq) {
      this.rate.restart(seq, arrived);
      return this.link!.send(this.lastCommand);
    }
    if (starting && this.lastCommand)
      this.notice("the device has restarted; the test goes on, and its time starts again");
    if (starting) this.rate.restart(seq, arrived);
    else this.rate.add(seq, arrived);
    const plan = this.experiment.answer(measurement, starting);
    if (plan) return this.link!.send((this.lastCommand = { seq, session, status: "solved", plan }));
    this.sendSafe(measurement);
    this.end("finished");
  }

  private sendSafe({ seq, session }: Pick<Measurement, "seq" | "session">): void {
    this.link!.send({ seq, session, status: "stopped", plan: [this.experiment.safe] });
  }
}
