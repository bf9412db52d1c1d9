// A problem's stages with their numbers left out. A stage is written on one vector of signals,
// [u; z; p; the step matrix's results; the sensor matrix's results; 0], where p is a few entries of θ.
import type { Entries } from "../entries.js";
import type { Integers, Reals } from "../machine.js";
import type { i32 } from "../numbers.js";

/** What stages that are alike share. Its lists name signals. */
export class StageKind {
  readonly variables: i32;
  /** The first kind that has the same dynamics, and the first that also has the same limited rows and answer. */
  readonly dynamicsKind: i32;
  readonly limitedKind: i32;
  /** What the step matrix and the sensor matrix multiply. */
  readonly ofStep: Integers;
  readonly ofSensors: Integers;
  readonly next: Integers;
  readonly answerCount: i32;
  readonly answer: Integers;
  /** Each term is half the square of plus − minus in one of the weights, and takes as many of both as that is large. */
  readonly termCount: i32;
  readonly termWeight: Integers;
  readonly plus: Integers;
  readonly minus: Integers;
  readonly priceCount: i32;
  readonly amount: Integers;
  readonly price: Integers;
  /** Each entry adds a signal times a share to one of the limited rows. */
  readonly entryCount: i32;
  readonly row: Integers;
  readonly rowSignal: Integers;
  readonly rowShare: Reals;

  constructor(entries: Entries) {
    this.variables = entries.integer("variables");
    this.dynamicsKind = entries.integer("dynamicsKind");
    this.limitedKind = entries.integer("limitedKind");
    this.answerCount = entries.integer("answerCount");
    this.ofStep = entries.integers("ofStep");
    this.ofSensors = entries.integers("ofSensors");
    this.next = entries.integers("next");
    this.answer = entries.integers("answer");
    this.termCount = entries.integer("termCount");
    this.termWeight = entries.integers("termWeight");
    this.plus = entries.integers("plus");
    this.minus = entries.integers("minus");
    this.priceCount = entries.integer("priceCount");
    this.amount = entries.integers("amount");
    this.price = entries.integers("price");
    this.entryCount = entries.integer("entryCount");
    this.row = entries.integers("row");
    this.rowSignal = entries.integers("rowSignal");
    this.rowShare = entries.reals("rowShare");
  }
}

export class Script {
  readonly stages: i32;
  readonly inputs: i32;
  readonly states: i32;
  /** Where the two matrices' results start among the signals, and where the zero is. */
  readonly stepResults: i32;
  readonly sensorResults: i32;
  readonly zero: i32;
  /** The most that any stage has of each. */
  readonly mostResiduals: i32;
  readonly mostRows: i32;
  readonly mostAnswers: i32;
  /** The most residuals that all the stages have together. */
  readonly residualRoom: i32;
  /** The entry of θ that each of z's starts as, or −1, and those that make up each stage's p. */
  readonly start: Integers;
  readonly parameterEntries: Integers;
  /** How far apart the stages' lists are: 0 where they all read the same. */
  readonly parameterStride: i32;
  readonly kindOf: Integers;
  readonly kinds: StageKind[] = [];
  readonly rowStart: Integers;
  readonly variableStart: Integers;
  readonly answerStart: Integers;

  constructor(entries: Entries) {
    this.stages = entries.integer("stages");
    this.inputs = entries.integer("inputs");
    this.states = entries.integer("states");
    this.parameterStride = entries.integer("parameterStride");
    this.residualRoom = entries.integer("residualRoom");
    this.stepResults = entries.integer("stepResults");
    this.sensorResults = entries.integer("sensorResults");
    this.zero = entries.integer("zero");
    this.mostResiduals = entries.integer("mostResiduals");
    this.mostRows = entries.integer("mostRows");
    this.mostAnswers = entries.integer("mostAnswers");
    this.start = entries.integers("start");
    this.parameterEntries = entries.integers("parameterEntries");
    this.kindOf = entries.integers("kindOf");
    this.rowStart = entries.integers("rowStart");
    this.variableStart = entries.integers("variableStart");
    this.answerStart = entries.integers("answerStart");
    for (let i = 0; i < entries.integer("kindCount"); i++) this.kinds.push(new StageKind(entries.item("kinds", i)));
  }
}
