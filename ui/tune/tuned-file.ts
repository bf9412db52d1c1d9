// The model file that is being tuned, as it was last read.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { draftController } from "../../offline/draft.js";
import { inFile } from "../../offline/files/errors.js";
import { parseDataFile, readDataBytes } from "../../offline/files/read.js";
import { writeFileAtomically } from "../../offline/files/write.js";
import { cleanModelFile } from "../../offline/model/clean.js";
import { parseModel, type AnyModelFile } from "../../offline/model/parse.js";
import { InputError } from "../../src/errors.js";
import type { Knob } from "./knobs/entries.js";
import { knobsOf } from "./knobs/groups.js";
import type { Changes, Design } from "./messages.js";
import { isSame } from "./saving/edit.js";
import { rewritten } from "./saving/rewrite.js";
import { trialScenario } from "./trial-scenario.js";

const NO_SCENARIO = "The model has no scenario, so it flies steps of its set points. Saving adds them to the file.";

export class TunedFile {
  readonly design: Design;
  private readonly bytes: Buffer;
  private readonly written: AnyModelFile;
  private readonly flown: AnyModelFile;
  private readonly knobs: Map<string, Knob>;

  /** Saving writes `destination`, which must not exist unless it is `source`. */
  constructor(
    readonly source: string,
    readonly destination: string,
  ) {
    this.bytes = readDataBytes(source);
    this.written = this.clean();
    const model = inFile(source, () => parseModel(this.written));
    this.flown = { ...this.written, scenario: this.written.scenario ?? trialScenario(model) };
    const groups = knobsOf(this.flown, model);
    this.knobs = new Map(groups.flatMap(({ knobs }) => knobs.map((knob) => [knob.name, knob])));
    this.design = {
      name: model.description.name,
      path: destination,
      revision: createHash("sha256").update(this.bytes).digest("hex").slice(0, 16),
      isUnsaved: !this.written.scenario || source !== destination,
      note: this.written.scenario ? undefined : NO_SCENARIO,
      groups,
    };
  }

  /** Whether the file is no longer as it was read. */
  get hasChanged(): boolean {
    try {
      return !readDataBytes(this.source).equals(this.bytes);
    } catch {
      return true;
    }
  }

  /** The data that the file would hold. */
  with({ revision, values }: Changes): AnyModelFile {
    if (revision !== this.design.revision) throw this.changedMeanwhile();
    const file = structuredClone(this.flown);
    for (const [name, value] of Object.entries(values)) {
      const knob = this.knobs.get(name);
      if (!knob) throw new InputError(`there is no slider for ${name}`);
      knob.write(file, value);
    }
    if (file.controlHorizon && "horizon" in values) file.controlHorizon = Math.min(file.controlHorizon, file.horizon);
    return file;
  }

  /** Returns the file as it then is. */
  save(changes: Changes): TunedFile {
    const { source, destination } = this;
    const wanted = cleanModelFile(this.with(changes));
    // What cannot be compiled is not saved.
    draftController(parseModel(wanted));
    // The matrices may be in a file of their own, which can change too.
    if (!isSame(this.clean(), this.written)) throw this.changedMeanwhile();
    const bytes = rewritten(source, this.bytes, wanted);
    if (this.hasChanged) throw this.changedMeanwhile();
    if (source !== destination && existsSync(destination)) {
      throw new InputError(`${destination} already exists, so nothing was saved; move it away, and save again`);
    }
    writeFileAtomically(destination, bytes);
    return new TunedFile(destination, destination);
  }

  private clean(): AnyModelFile {
    const data = parseDataFile(this.source, this.bytes);
    return inFile(this.source, () => cleanModelFile(data));
  }

  private changedMeanwhile(): InputError {
    return new InputError(
      `${this.source} has changed since this page read it; load it again, which keeps your changes`,
    );
  }
}
