import type { Reals } from "./machine.js";
import type { i32 } from "./numbers.js";

/** A matrix F from variables w to rows v. It is causal: early rows depend on early variables only. */
export abstract class CausalMap {
  /** v = base + Fw for the rows before `rowEnd`, where w is zero from `variableEnd` on. */
  abstract forward(w: Reals, variableEnd: i32, base: Reals, v: Reals, rowEnd: i32): void;

  /** w = base − Fᵀμ, where μ is zero from `rowEnd` on. */
  abstract backward(mu: Reals, rowEnd: i32, base: Reals, w: Reals): void;
}
