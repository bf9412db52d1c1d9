// From a URL to a link. Each library is loaded only when its link is used: serialport is a native module.
import { parseAddress } from "./address.js";
import type { Faults } from "./faults.js";
import type { Layout } from "./layout.js";
import type { DeviceLink } from "./link.js";
import type { PeerListener, SharedLink } from "./peers.js";

export async function createControllerLink(url: string, layout: Layout, peers?: PeerListener): Promise<SharedLink> {
  const address = parseAddress(url);
  if (address.kind === "serial") return (await import("./serial/link.js")).serialControllerLink(address, layout);
  return new (await import("./mqtt/controller-link.js")).MqttControllerLink(address, layout, peers);
}

export async function createDeviceLink(url: string, layout: Layout, faults: Faults = {}): Promise<DeviceLink> {
  const address = parseAddress(url);
  if (address.kind === "serial") return (await import("./serial/link.js")).serialDeviceLink(address, layout, faults);
  return new (await import("./mqtt/device-link.js")).MqttDeviceLink(address, layout, faults);
}
