import type { Scope } from "../generate/scope.js";
import type { Node } from "../generate/tree.js";
import { has, type Type, type TypeOf, without } from "../generate/types.js";

/** One way to write something. It may give up, and another is then tried. */
export interface Production<Wanted = Type, Made extends Node = Node> {
  readonly weight: number;
  /** Well-typed, and yet the value may lack its type. */
  readonly lies?: boolean;
  readonly suits: (wanted: Wanted, scope: Scope) => boolean;
  readonly make: (scope: Scope, wanted: Wanted) => Made | undefined;
}

export type Table<Wanted = Type, Made extends Node = Node> = Readonly<Record<string, Production<Wanted, Made>>>;

type Make<Wanted, Made> = (scope: Scope, wanted: Wanted) => Made | undefined;

export function where<Wanted = Type, Made extends Node = Node>(
  suits: (wanted: Wanted, scope: Scope) => boolean,
  make: Make<Wanted, Made>,
  weight = 1,
): Production<Wanted, Made> {
  return { suits, make, weight };
}

export const always = <Wanted = Type, Made extends Node = Node>(make: Make<Wanted, Made>, weight = 1) =>
  where(() => true, make, weight);

export const gives = (type: Type, make: Make<Type, Node>, weight = 1) =>
  where<Type>(({ text }) => text === type.text, make, weight);

export const givesKind = <Kind extends Type["kind"]>(kind: Kind, make: Make<TypeOf<Kind>, Node>, weight = 1) =>
  where<Type>((type) => type.kind === kind, make as Make<Type, Node>, weight);

/** For `T | undefined`. `make` is given `T`. */
export const givesOptional = (make: Make<Type, Node>, weight = 1) =>
  where<Type>(
    (type) => type.kind === "union" && has(type, "undefined"),
    (scope, type) => make(scope, without(type, "undefined")),
    weight,
  );
