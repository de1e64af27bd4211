import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readFactsFile } from "../../src/files/facts-file.js";
import { Catalog } from "../../src/model/catalog.js";
import { policy } from "./frozen/client/index.js";

export const frozen = (name: string) => fileURLToPath(new URL(`frozen/${name}`, import.meta.url));

export const frozenJson = (name: string) => JSON.parse(readFileSync(frozen(name), "utf8"));

export const { facts, roles } = readFactsFile(frozen("facts.yaml"), new Catalog(policy.model));
