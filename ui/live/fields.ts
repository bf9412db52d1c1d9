// What the live page may change: how each is read from the controller, and the change message that sets it.
import { channelsOf, hasRows, type ChannelKind } from "../../src/controller/channels.js";
import type { CompiledController } from "../../src/controller/compiled.js";
import type { Controller } from "../../src/controller/controller.js";
import type { Change } from "../../src/links/change.js";
import { TERMINAL } from "../../src/solver/kernel/factoring/codes.js";
import { steeringOf, weighsByLayout, type Panel, type Weighs } from "../panels.js";
import type { FieldChange, FieldRole, FieldTitle } from "./messages.js";

export interface Field {
  title: FieldTitle;
  read(): number;
  /** The loop checks the value, as it does one from any other source. */
  change(value: FieldChange["value"]): unknown;
}

const WEIGHED = { output: "outputs", state: "states", input: "inputs", move: "inputs" } as const;

/** By the weights in force. */
export function weighsOf(compiled: CompiledController, { solver: { adjuster } }: Controller): Weighs {
  if (!adjuster) return weighsByLayout(compiled);
  const terminal = compiled.qp.adjustable?.adjustment?.weights[TERMINAL];
  return (part, i) => {
    const { values, stride } = adjuster.weights[part];
    return values[i * (stride + 1)] > 0 || (part === "state" && Number(terminal?.[i][i]) > 0);
  };
}

function weightFields({ model, solver: { adjuster } }: Controller, panels: Panel[]): Field[] {
  if (!adjuster) return [];
  return (Object.keys(WEIGHED) as (keyof typeof WEIGHED)[]).flatMap((part) => {
    const signals = model[WEIGHED[part]];
    const entry = (i: number, j: number): number =>
      adjuster.weights[part].values[i * adjuster.weights[part].stride + j];
    const isShown = part === "input" || part === "move" || panels.some(({ kind }) => kind === part);
    if ((part === "state" && model.hidesStates) || (!isShown && signals.every((_, i) => entry(i, i) === 0))) return [];
    return signals.map(({ name }, index): Field => {
      const change = (value: unknown): unknown => {
        const rows = signals.map((_, i) => signals.map((_, j) => (i === index && j === index ? value : entry(i, j))));
        const isDiagonal = rows.every((row, i) => row.every((cell, j) => i === j || cell === 0));
        return { weights: { [part]: isDiagonal ? rows.map((row, i) => row[i]) : rows } };
      };
      const title = { role: "weight", name: `weights.${part}.${name}`, weight: { part, signal: name } } as const;
      return { title, read: () => entry(index, index), change };
    });
  });
}

export function fieldsOf(compiled: CompiledController, controller: Controller, panels: Panel[]): Field[] {
  const { model, targets } = compiled;
  const [channels, weighs] = [channelsOf(model), weighsOf(compiled, controller)];

  const ofPanel = (panel: Panel, place: number): Field[] => {
    const { kind, name, index, twin } = panel;
    const field = (role: FieldRole, read: Field["read"], change: Field["change"], locked?: string): Field => {
      const owner = kind === "price" ? model.inputs[index].name : name;
      return { title: { role, name: `${owner}.${role}`, panel: place, locked }, read, change };
    };
    const limits = (of: ChannelKind): Field[] => {
      const channel = channels.findIndex((one) => one.kind === of && one.index === index);
      const key = of === "move" ? "moveLimitable" : "limitable";
      const locked = hasRows(channels[channel]) ? undefined : `Compiled with no limit. Give ${name} "${key}: true".`;
      return (["min", "max"] as const).map((side) => {
        const role = of === "move" ? (`${side}Move` as const) : side;
        const change = (value: unknown): unknown => ({ limits: { [`${kind}s`]: { [name]: { [role]: value } } } });
        return field(role, () => controller.limits[side][channel], change, locked);
      });
    };
    const setPoint = (): Field => {
      const read = (): number => {
        const steering = steeringOf(panel, compiled, weighs);
        return steering ? controller.reference[steering[0]][steering[1]] : NaN;
      };
      // An output and its twin move together, so that the weight may be on either.
      const alike = twin === undefined || targets ? undefined : model.states[twin].name;
      return field("reference", read, (value) => ({
        reference: { ...(alike !== undefined && { state: { [alike]: value } }), [kind]: { [name]: value } },
      }));
    };

    if (kind === "disturbance") return [];
    if (kind === "constraint") return limits(kind);
    if (kind === "price") {
      const change = (value: unknown): unknown => ({ prices: { value: { [model.inputs[index].name]: value } } });
      return [field("price", () => controller.prices[index], change)];
    }
    if (kind !== "input") return [setPoint(), ...limits(kind)];
    const toManual = (value: FieldChange["value"]): Change => ({ manual: { [name]: value ?? false } });
    return [field("manual", () => controller.manual[index], toManual), ...limits("input"), ...limits("move")];
  };
  return [...panels.flatMap(ofPanel), ...weightFields(controller, panels)];
}
