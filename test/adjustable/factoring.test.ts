import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { beside, block, product, rowNorms, scaled, selector, stack } from "../../offline/algebra/matrices.js";
import { normsOfRows, solveRiccati } from "../../offline/qp/riccati.js";
import { Random } from "../../src/random.js";
import { randomMatrix } from "../support/random-problems.js";

/** A core that reads a window of past inputs, with some stages held. */
function randomProblem(seed, core, inputs, lags, horizon) {
  const random = new Random(seed);
  const states = core + inputs * lags;
  const stageWith = (variables) => {
    const width = states + variables;
    const input = variables > 0 ? selector(inputs, states, width) : new Matrix(inputs, width);
    const dynamics = randomMatrix(random, core, width).div(Math.sqrt(width));
    return {
      variables,
      next: lags > 0 ? stack([dynamics, input]) : dynamics,
      cost: stack([product(randomMatrix(random, 2, core), dynamics), Matrix.mul(input, 0.3)]),
      rows: stack([randomMatrix(random, 2, width), input]),
    };
  };
  const [free, held] = [stageWith(inputs), stageWith(0)];
  return { states, slide: inputs, stages: Array.from({ length: horizon }, (_, k) => (k % 4 === 2 ? held : free)) };
}

/** Each stage's residuals and rows as matrices on [z(0); w], by plain simulation. */
function simulated({ states, slide, stages }, policies) {
  const width = stages.reduce((sum, { variables }) => sum + variables, states);
  let [z, first] = [selector(states, 0, width), states];
  return stages.map(({ variables, next, cost, rows }, k) => {
    const both = stack([
      z,
      product(beside([policies[k].K, policies[k].T]), stack([z, selector(variables, first, width)])),
    ]);
    z = stack([product(next, both), block(z, next.rows - slide, states - next.rows, 0, width)]);
    first += variables;
    return { cost: product(cost, both), rows: product(rows, both) };
  });
}

describe.each([
  [1, 1, 0, 40],
  [3, 2, 0, 30],
  [9, 3, 0, 25],
  [4, 2, 7, 45],
])("the factoring of %i states, %i inputs and %i lags over %i stages", (core, inputs, lags, horizon) => {
  const problem = randomProblem(core, core, inputs, lags, horizon);
  const ofVariables = (a) => block(a, 0, a.rows, problem.states, a.columns - problem.states);
  const expectWhitened = (residuals) => {
    const products = product(ofVariables(residuals).transpose(), residuals);
    const wanted = selector(products.rows, problem.states, products.columns);
    expect(products.sub(wanted).abs().max()).toBeLessThan(1e-12);
  };

  it("turns the cost into ½|w|², whatever the first state is", () => {
    expectWhitened(stack(simulated(problem, solveRiccati(problem)).map(({ cost }) => cost)));
  });

  it("does so with weighted rows in the cost", () => {
    const weights = problem.stages.map(({ rows }, k) => Array.from({ length: rows.rows }, (_, i) => (i + k) % 3));
    const stages = simulated(problem, solveRiccati(problem, weights));
    expectWhitened(stack(stages.flatMap(({ cost, rows }, k) => [cost, scaled(rows, weights[k])])));
  });

  it("gives the norms of F's rows", () => {
    const policies = solveRiccati(problem);
    const expected = simulated(problem, policies).flatMap(({ rows }) => rowNorms(ofVariables(rows)));
    normsOfRows(problem, policies)
      .flat()
      .forEach((norm, row) => expect(Math.abs(norm - expected[row])).toBeLessThanOrEqual(1e-12 * expected[row]));
  });
});

it("names the variable that the cost leaves undetermined", () => {
  const stage = {
    variables: 2,
    next: new Matrix(0, 2),
    cost: new Matrix([
      [1, 3],
      [2, 6],
    ]),
    rows: new Matrix(0, 2),
  };
  expect(() => solveRiccati({ states: 0, stages: [stage] })).toThrow("variable 1 of stage 0");
});
