import type { Catalog } from "../model/catalog.js";
import { idProblem, typeOf } from "../model/names.js";

/** `projects/p1` as `project:p1`. Undefined unless the policy serves that collection. */
export function resourceOfName({ model }: Catalog, name: string): string | undefined {
  const slash = name.indexOf("/");
  const type = model.types.find(({ iam }) => iam?.collection === name.slice(0, slash));
  return slash > 0 && type && !idProblem(name.slice(slash + 1)) ? `${type.name}:${name.slice(slash + 1)}` : undefined;
}

export function nameOfResource({ model }: Catalog, resource: string): string {
  const type = typeOf(resource);
  return `${model.types.find(({ name }) => name === type)?.iam?.collection ?? type}/${resource.slice(type.length + 1)}`;
}
