// Flights are worked out on a thread that can be ended, since a slider can ask for one that takes minutes.
import { parentPort } from "node:worker_threads";
import { Calls } from "../server/calls.js";
import { compiledFlight, quickFlight, stabilityOf } from "./flight.js";

const jobs = { quickFlight, compiledFlight, stabilityOf };
export type Jobs = typeof jobs;

new Calls(parentPort!, jobs);
