// Calls between two threads, in both directions. An InputError stays one on its way across.
import type { MessagePort, Worker } from "node:worker_threads";
import { InputError } from "../../src/errors.js";

type Methods<Side> = { [Name in keyof Side]: (argument: never) => unknown };
type Message =
  | { id: number; name: string; argument: unknown }
  | { id: number; result: unknown }
  | { id: number; failure: string; isInput: boolean };

export class Calls<Other extends Methods<Other>> {
  private readonly waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  private count = 0;
  private ending?: Error;

  constructor(
    private readonly port: MessagePort | Worker,
    private readonly own: object = {},
  ) {
    port.on("message", (message: Message) => void this.receive(message));
    port.on("error", (error: Error) => this.end(error));
    port.on("exit", () => this.end(new Error("the thread has ended")));
  }

  get unanswered(): number {
    return this.waiting.size;
  }

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  call<Name extends keyof Other>(
    name: Name,
    argument: Parameters<Other[Name]>[0],
  ): Promise<Awaited<ReturnType<Other[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.ending) return reject(this.ending);
      this.port.postMessage({ id: ++this.count, name, argument });
      this.waiting.set(this.count, { resolve, reject });
    });
  }

  /** Fails every call, from those that are waiting on. */
  end(reason: Error): void {
    this.ending ??= reason;
    for (const { reject } of this.waiting.values()) reject(this.ending);
    this.waiting.clear();
  }

  private async receive(message: Message): Promise<void> {
    const { id } = message;
    if ("name" in message) {
      try {
        const method = Reflect.get(this.own, message.name) as (argument: unknown) => unknown;
        this.port.postMessage({ id, result: await method(message.argument) });
      } catch (error) {
        this.port.postMessage({ id, failure: (error as Error).message, isInput: error instanceof InputError });
      }
      return;
    }
    const caller = this.waiting.get(id);
    this.waiting.delete(id);
    if ("result" in message) caller?.resolve(message.result as never);
    else caller?.reject(message.isInput ? new InputError(message.failure) : new Error(message.failure));
  }
}
