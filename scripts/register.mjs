// Lets `node --import` run TypeScript through ts-node, whose own command does not work in an ES-module package.
import { register } from "node:module";

register("ts-node/esm", import.meta.url);
