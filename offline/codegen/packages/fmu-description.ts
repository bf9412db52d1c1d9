// modelDescription.xml, for FMI 2.0.
import type { ModelDescription } from "../../../src/controller/description.js";
import { BANNER } from "../banner.js";
import { xmlText, type Variable } from "./fmu-variables.js";

type Attributes = Record<string, string | number | boolean | undefined>;

function element(name: string, attributes: Attributes, children: string[] = []): string {
  const escaped = (value: unknown): string =>
    xmlText(String(value)).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== "");
  const start = name + given.map(([key, value]) => ` ${key}="${escaped(value)}"`).join("");
  return children.length > 0 ? `<${start}>\n${children.join("\n").replace(/^/gm, "  ")}\n</${name}>` : `<${start}/>`;
}

function scalarVariable({ name, description, causality, type, start, unit }: Variable, valueReference: number): string {
  // A command steps at each sample, and a real input may be fed from anything.
  const variability = { parameter: "tunable", output: "discrete", input: type === "Real" ? "continuous" : "discrete" }[
    causality
  ];
  const initial = causality === "input" ? undefined : "exact";
  const value = element(type, { unit, start: type === "Boolean" ? Boolean(start) : start });
  return element("ScalarVariable", { name, valueReference, description, causality, variability, initial }, [value]);
}

export function modelDescription(
  model: ModelDescription,
  variables: Variable[],
  fmu: { identifier: string; guid: string; sources: string[] },
): string {
  const units = [...new Set(variables.flatMap(({ unit }) => unit || []))].map((name) => element("Unit", { name }));
  const outputs = variables.flatMap(({ causality }, i) =>
    // No output changes before doStep, so a loop through the controller is not an algebraic one.
    causality === "output" ? `<Unknown index="${i + 1}" dependencies=""/>` : [],
  );
  const abilities = {
    modelIdentifier: fmu.identifier,
    canHandleVariableCommunicationStepSize: true,
    canNotUseMemoryManagementFunctions: true,
    canGetAndSetFMUstate: true,
    canSerializeFMUstate: true,
  };
  const identity = { modelName: xmlText(model.name) || fmu.identifier, guid: fmu.guid, description: model.description };
  const stopTime = Number(((model.scenario?.steps || 100) * model.sampleTime).toPrecision(15));
  const root = element("fmiModelDescription", { fmiVersion: "2.0", ...identity, generationTool: BANNER }, [
    element("CoSimulation", abilities, [
      element(
        "SourceFiles",
        {},
        fmu.sources.map((name) => element("File", { name })),
      ),
    ]),
    ...(units.length > 0 ? [element("UnitDefinitions", {}, units)] : []),
    element("DefaultExperiment", { startTime: 0, stopTime, stepSize: model.sampleTime }),
    element("ModelVariables", {}, variables.map(scalarVariable)),
    element("ModelStructure", {}, [element("Outputs", {}, outputs)]),
  ]);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
