import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext } from "node:tls";
import { InputError } from "../../errors.js";
import type { MqttAddress } from "../address.js";

export interface Credentials {
  username?: string;
  password?: string;
  ca?: Buffer;
  cert?: Buffer;
  key?: Buffer;
}

function read({ files }: MqttAddress, option: keyof MqttAddress["files"]): Buffer | undefined {
  const path = files[option];
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw new InputError(`link: cannot read ${option}=${path} (${(error as NodeJS.ErrnoException).code})`);
  }
}

function checkCertificates({ ca, cert, key }: Credentials): void {
  try {
    if (ca) new X509Certificate(ca);
    if (cert) createSecureContext({ cert, key });
  } catch (error) {
    const mend = "ca, cert and key must be PEM files, and key must be cert's own, with no passphrase";
    throw new InputError(`link: ${mend} (${(error as Error).message})`);
  }
}

export function readCredentials(address: MqttAddress): Credentials {
  const { TRIMTAB_MQTT_USERNAME, TRIMTAB_MQTT_PASSWORD } = process.env;
  const username = address.username ?? (TRIMTAB_MQTT_USERNAME || undefined);
  const inFile = read(address, "passwordFile")?.toString();
  const given = inFile?.replace(/^\uFEFF|[\r\n]+$/g, "") ?? address.password;
  if (given !== undefined && !username) throw new InputError("link: a password needs a user, as in mqtt://USER@HOST/…");
  const credentials = {
    username,
    password: username && (given ?? TRIMTAB_MQTT_PASSWORD),
    ca: read(address, "ca"),
    cert: read(address, "cert"),
    key: read(address, "key"),
  };
  checkCertificates(credentials);
  return credentials;
}
