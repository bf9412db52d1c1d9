import type { Controller } from "../controller/controller.js";
import type { Scenario, ValueChange } from "../controller/description.js";

/**
 * Tells a controller that has just been reset what its scenario has in store, which is the forecast where there is one.
 * The result is called before each step, to tell it that step's truth.
 */
export function brief(controller: Controller, scenario: Scenario): (step: number, disturbance: Float64Array) => void {
  const { model } = controller;
  const { reference, disturbances, limits, prices = [], forecast = {} } = scenario;
  controller.scheduleReferences(reference);
  if (model.foresees?.includes("disturbances")) controller.scheduleDisturbances(forecast.disturbances ?? disturbances);
  if (limits) controller.scheduleLimits(limits);
  if (scenario.prices) controller.schedulePrices(prices);
  const tellPrices = forecast.prices && wrongPrices(controller, prices, forecast.prices);
  return (step, disturbance) => {
    if (disturbance.length > 0) controller.setDisturbance(disturbance);
    tellPrices?.(step);
  };
}

/** The true price holds until the forecast's next change, as a measured disturbance does. */
function wrongPrices(controller: Controller, truth: ValueChange[], forecast: ValueChange[]): (now: number) => void {
  const { inputs, horizon, delay } = controller.model;
  let value = inputs.map(({ price = 0 }) => price);
  let [due, next] = [0, 0];
  return (now) => {
    while (truth[due]?.step <= now) value = truth[due++].value;
    while (forecast[next]?.step <= now) next++;
    const ahead = [{ step: 0, value }];
    for (let i = next; forecast[i]?.step <= now + delay + horizon; i++) {
      ahead.push({ step: forecast[i].step - now, value: forecast[i].value });
    }
    controller.schedulePrices(ahead);
  };
}
