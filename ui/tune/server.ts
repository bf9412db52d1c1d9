// The tuning page's server.
import { z } from "zod";
import { route, servePage, type Address, type PageServer } from "../server/server.js";
import type { Changes, Design } from "./messages.js";
import { Pilot } from "./pilot.js";
import { TunedFile } from "./tuned-file.js";

const PER_SECOND = { flights: 200, files: 20 };

export async function serveTuning(
  first: TunedFile,
  address: Address,
  onSave: (path: string, values: Changes["values"]) => void,
): Promise<PageServer> {
  let file = first;
  const [quick, thorough] = [new Pilot(), new Pilot()];
  const closePilots = (): void => [quick, thorough].forEach((pilot) => pilot.close());

  const save = (asked: Changes): Design => {
    file = file.save(asked);
    onSave(file.destination, asked.values);
    return file.design;
  };
  const load = (): Design => (file = new TunedFile(file.source, file.destination)).design;

  const changes = z.object({ revision: z.string(), values: z.record(z.string(), z.number().nullable()) });
  const { flights, files } = PER_SECOND;
  const routes = {
    load: route(z.object({}), files, load),
    changed: route(changes, files, ({ revision }) => revision !== file.design.revision || file.hasChanged),
    flight: route(changes, flights, (asked) => quick.run("quickFlight", file.with(asked))),
    stability: route(changes, flights, (asked) => quick.run("stabilityOf", file.with(asked))),
    compiled: route(changes, flights, (asked) => thorough.run("compiledFlight", file.with(asked))),
    save: route(changes, files, save),
  };
  try {
    const { url, close } = await servePage(address, { title: file.design.name, script: "tune" }, routes);
    return { url, close: () => [close, closePilots].forEach((end) => end()) };
  } catch (error) {
    closePilots();
    throw error;
  }
}
