export type { Qp, QpUpdate } from "./problem.js";
export { QpSolver, solve, type QpSolution, type QpStatus, type SolveOptions } from "./qp-solver.js";
export type { Residuals } from "./residuals.js";
