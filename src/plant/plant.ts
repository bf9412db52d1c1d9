import { requireDescription } from "../controller/arguments.js";
import type { Dynamics, ModelDescription, Scenario } from "../controller/description.js";
import { InputError } from "../errors.js";
import { Random } from "../random.js";
import { DeadTimes } from "./dead-times.js";
import { SensorFaults } from "./sensor-faults.js";

/**
 * The plant of a model's scenario: its true dynamics, input bias, kicks, noise, faults and delay. Without a scenario it is the
 * model itself, at rest at its operating point. Its arrays are overwritten by `advance`.
 */
export class SimulatedPlant {
  /** The true state and output, with this step's kicks. With `plant.D`, the output is that before the next command. */
  readonly state: Float64Array;
  readonly output: Float64Array;
  /** What the sensors read: the state, or the outputs when the model has an estimator, with noise. NaN is no reading. */
  readonly measurement: Float64Array;
  /** The measured disturbances, which act until the next step. */
  readonly disturbance: Float64Array;
  /** The input that acted during the last sample: after the delay, before the bias. */
  readonly appliedInput: Float64Array;

  /** The output of the last sample once its input had acted, which differs from the one before only with `plant.D`. */
  readonly drivenOutput: Float64Array;

  private readonly scenario: Scenario;
  private readonly dynamics: Dynamics;
  private readonly random: Random;
  /** Commands on their way to the plant, as a ring. */
  private readonly inTransit: Float64Array[];
  private readonly biasedInput: Float64Array;
  private readonly deadTimes: DeadTimes;
  private readonly faults: SensorFaults;
  private readonly nextState: Float64Array;
  private currentStep = 0;
  private nextKick = 0;
  private nextDisturbance = 0;

  constructor(private readonly model: ModelDescription) {
    requireDescription(model);
    this.scenario = model.scenario ?? restingScenario(model);
    this.dynamics = this.scenario.plant ?? model.plant;
    this.random = new Random(this.scenario.seed);
    const { initialState, initialInput } = this.scenario;
    this.state = Float64Array.from(initialState);
    this.output = new Float64Array(model.outputs.length);
    this.measurement = new Float64Array(this.sensed.length);
    this.drivenOutput = new Float64Array(model.outputs.length);
    this.disturbance = Float64Array.from(model.operatingPoint.disturbance ?? model.disturbances.map(() => 0));
    this.appliedInput = Float64Array.from(initialInput);
    this.inTransit = Array.from({ length: model.delay }, () => Float64Array.from(initialInput));
    this.biasedInput = Float64Array.from(initialInput);
    this.deadTimes = new DeadTimes(this.dynamics.taps ?? [], this.biasedInput, this.disturbance);
    this.faults = new SensorFaults(model[`${model.measures}s`], this.scenario.faults ?? []);
    this.nextState = new Float64Array(initialState.length);
    this.beginStep();
  }

  /** Whether `state` holds the model's own named states, and not those of a transfer function or of another shape. */
  get showsState(): boolean {
    return !this.model.hidesStates && !this.scenario.hidesStates;
  }

  /** @internal What grows if the loop runs away. A transfer function may be dead times alone, with no state to show it. */
  get motion(): Float64Array {
    return this.showsState ? this.state : this.output;
  }

  get step(): number {
    return this.currentStep;
  }

  /** Moves on by one sample. With `delayed: false` the command acts at once, because a link has already delayed it. */
  advance(command: ArrayLike<number>, { delayed = true }: { delayed?: boolean } = {}): void {
    const { appliedInput, biasedInput, nextState, inTransit } = this;
    if (command.length !== appliedInput.length) {
      throw new InputError(`the plant has ${appliedInput.length} inputs, but was given ${command.length}`);
    }
    const slot = delayed && inTransit.length > 0 ? inTransit[this.currentStep % inTransit.length] : undefined;
    biasedInput.set(slot ?? command);
    slot?.set(command);
    appliedInput.set(biasedInput);
    addVector(biasedInput, this.scenario.inputBias);

    this.findOutput(this.drivenOutput);
    const { A, B, E, drift } = this.dynamics;
    nextState.set(drift);
    addProduct(nextState, A, this.state);
    addProduct(nextState, B, biasedInput);
    addProduct(nextState, E, this.disturbance);
    this.deadTimes.addTo(nextState, "state");
    this.deadTimes.push(biasedInput, this.disturbance);
    this.addNoise(nextState, this.scenario.noise.process);
    this.state.set(nextState);
    this.currentStep++;
    this.beginStep();
  }

  private get sensed(): Float64Array {
    return this.model.measures === "output" ? this.output : this.state;
  }

  private beginStep(): void {
    const { kicks, disturbances, noise } = this.scenario;
    while (kicks[this.nextKick]?.step === this.currentStep) addVector(this.state, kicks[this.nextKick++].state);
    while (disturbances[this.nextDisturbance]?.step === this.currentStep) {
      this.disturbance.set(disturbances[this.nextDisturbance++].value);
    }
    this.findOutput(this.output);
    this.measurement.set(this.sensed);
    this.addNoise(this.measurement, noise.measurement);
    this.faults.spoil(this.measurement, this.currentStep);
  }

  private findOutput(output: Float64Array): void {
    const { C, D, F, outputOffset } = this.dynamics;
    output.set(outputOffset);
    addProduct(output, C, this.state);
    if (D) addProduct(output, D, this.biasedInput);
    if (F) addProduct(output, F, this.disturbance);
    this.deadTimes.addTo(output, "output");
  }

  private addNoise(values: Float64Array, deviations: number[]): void {
    for (let i = 0; i < values.length; i++) {
      if (deviations[i] > 0) values[i] += deviations[i] * this.random.normal();
    }
  }
}

export function restingScenario({ operatingPoint }: ModelDescription): Scenario {
  return {
    steps: 0,
    initialState: operatingPoint.state,
    initialInput: operatingPoint.input,
    reference: [],
    kicks: [],
    disturbances: [],
    plant: null,
    inputBias: [],
    noise: { measurement: [], process: [] },
    seed: 0,
  };
}

function addVector(target: Float64Array, values: number[]): void {
  for (let i = 0; i < values.length; i++) target[i] += values[i];
}

function addProduct(target: Float64Array, matrix: number[][], vector: Float64Array): void {
  for (let i = 0; i < target.length; i++) {
    const row = matrix[i];
    for (let j = 0; j < vector.length; j++) target[i] += row[j] * vector[j];
  }
}
