// The benchmark's other processes: `broker` runs aedes, and `echo URL` sends back whatever it is sent.
import { openBare } from "./bare.mjs";

const [role, url] = process.argv.slice(2);
if (role === "broker") {
  const { startBroker } = await import("../../dist/src/links/mqtt/broker.js");
  console.log(`ready ${(await startBroker()).url}`);
} else {
  const bare = await openBare(url, "ping", "pong", (bytes) => bare.send(bytes));
  console.log("ready");
}
