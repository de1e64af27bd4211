import type { Catalog } from "../../model/catalog.js";
import type { Fact } from "../../model/facts.js";
import { resourceOfName } from "../../iam/index.js";
import type { TypeDef } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import { quote } from "../../model/suggest.js";
import type { Replica } from "../replica.js";
import { ApiError } from "../status.js";

export function existingResource(replica: Replica, name: string): string {
  const resource = resourceOfName(replica.catalog, name);
  if (resource !== undefined && replica.resource(resource)) return resource;
  throw new ApiError("NOT_FOUND", `There is no resource ${quote(name)}.`);
}

export function typeDefOf({ model }: Catalog, resource: string): TypeDef {
  return model.types.find(({ name }) => name === typeOf(resource))!;
}

export function isLink(catalog: Catalog, { resource, relation }: Fact): boolean {
  return catalog.relation(typeOf(resource), relation)?.kind === "link";
}

/** The resource and all that its links lead to. */
export function lineageOf(replica: Replica, resource: string): Set<string> {
  const lineage = new Set([resource]);
  for (const below of lineage) {
    for (const fact of replica.factsOn(below)) {
      if (!isLink(replica.catalog, fact)) continue;
      lineage.add(typeof fact.subject === "string" ? fact.subject : `${fact.subject.type}:${fact.subject.id}`);
    }
  }
  return lineage;
}
