import type { TypeDef } from "../model/model.js";

/** What CEL sees of a resource of this type: its name is `collection/id`. */
export function celAttributes(
  policyName: string,
  { name, iam }: TypeDef,
): { collection: string; type: string; service: string } {
  const type = iam?.kind ?? `${policyName}/${name}`;
  return { collection: iam?.collection ?? name, type, service: type.split("/")[0]! };
}
