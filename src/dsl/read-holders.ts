import { isRecord } from "../model/json.js";
import type { Holder, Span } from "../model/model.js";
import type { Reader } from "./reader.js";
import { draftOf } from "./terms.js";

interface Owner {
  readonly at?: Span;
  readonly place: (...names: string[]) => Span | undefined;
}

export function readHolders(reader: Reader, specs: unknown, entry: Owner): Holder[] {
  return [specs].flat().flatMap((spec): Holder[] => {
    const text = isRecord(spec) ? spec.typeName : spec;
    if (typeof text !== "string") {
      reader.expected("who may hold it", spec, entry.at, 'Give a type, or text such as "group#member" or "user:*".');
      return [];
    }
    const at = entry.place(text);
    if (!isRecord(spec) || !("condition" in spec)) return [{ ...parseHolder(text), at }];
    const draft = draftOf(spec.condition);
    if (draft?.kind === "condition")
      return [{ ...parseHolder(text), condition: reader.functions.condition(draft, true), at }];
    reader.expected("a condition made by when()", spec.condition, at);
    return [];
  });
}

function parseHolder(text: string): Holder {
  if (text.endsWith(":*")) return { type: text.slice(0, -2), everyone: true };
  const hash = text.indexOf("#");
  return hash < 0 ? { type: text } : { type: text.slice(0, hash), relation: text.slice(hash + 1) };
}
