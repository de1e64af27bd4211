import type { Draft } from "./draft.js";
import { Fit, type Node } from "./tree.js";
import { accessText, canBeInput, type Field, isJson, type Type } from "./types.js";

/** A variable, or a path of fields from one: what TypeScript can narrow. */
export interface Place {
  readonly text: string;
  readonly root: string;
  readonly type: Type;
  readonly fit: Fit;
  /** A closure forgets what a test proved of a field, and a hoisted function also what it proved of a variable. */
  readonly provedOf?: "variable" | "field";
}

export const variable = (name: string, type: Type, fit = Fit.Exact): Place => ({ text: name, root: name, type, fit });
export const read = ({ text, fit }: Place): Node => ({ parts: [text], fit, place: text });

export function withFields(place: Place): Place[] {
  const { type, text, fit } = place;
  if (fit !== Fit.Exact) return [place];
  const inner =
    type.kind === "object"
      ? type.fields.map((field) => ({ ...place, text: text + accessText(field.name), type: field.type }))
      : type.kind === "tuple"
        ? type.items.map((item, position) => ({ ...place, text: `${text}[${position}]`, type: item }))
        : [];
  return [place, ...inner.flatMap(withFields)];
}

/** The fields of an input, or a function's parameters. They are made up as the code turns out to need them. */
export class Supply {
  readonly fields: Field[] = [];
  readonly places: Place[] = [];

  /** `path` leads to the fields. With none, each is a variable. */
  constructor(
    private readonly draft: Draft,
    private readonly most: number,
    readonly path: readonly string[] = [],
    readonly isInput = false,
  ) {}

  add(type: Type): Place | undefined {
    const place = this.reserve(type);
    if (place) this.places.push(...withFields(place));
    return place;
  }

  /** A field that only the caller will read. */
  reserve(type: Type): Place | undefined {
    if (this.fields.length >= this.most || !canBeInput(type)) return undefined;
    // The conditions of a policy share one context, and a client cannot send a Date where another reads an object.
    const name = this.draft.fresh(isJson(type) ? undefined : `own${this.draft.random.below(36 ** 5).toString(36)}`);
    this.fields.push({ name, type });
    return { text: [...this.path, name].join("."), root: this.path[0] ?? name, type, fit: Fit.Exact };
  }
}
