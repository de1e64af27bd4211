import { ts } from "ts-morph";
import { error } from "../model/diagnostic.js";
import { keysRead, type Reads, readsAt } from "../model/reads.js";
import { type Field, type Format, type NamedSchema, resolveSchema, type Schema, schemasIn } from "../model/schema.js";
import { STATEMENT_SCHEMA } from "../model/statements.js";
import { spanOf } from "../program/program.js";
import { Names, type Unit } from "./scope.js";
import { markOf, membersOf, sortOf } from "./sorts.js";
import { indexTypeOf, isFlag, isPublic, itemTypesOf, MOST_LEVELS, type Shape, TypeShapes } from "./type-shapes.js";

const JSON_SCHEMA: Schema = { kind: "json" };

/** Where a type stands. `path` names it in errors, which are reported at `node`. */
export interface Position {
  readonly node: ts.Node;
  readonly path: string;
  /** What the code can observe of it. */
  readonly reads: readonly Reads[];
  /** In a fact's values a Date is kept, even unread, for the policies to come. In a result it is text. */
  readonly within?: "values" | "result";
}

const UNREAD = "Or leave it unread: a field that the function never reads, lists or returns may have any type.";

/**
 * Reads TypeScript types as schemas. A named type that is all JSON is kept once, under its name. Of any other, the schema
 * has what the code can observe, and the rest is unknown.
 */
export class SchemaReader {
  readonly named: NamedSchema[] = [];
  readonly #known = new Map<ts.Type, Schema>();
  readonly #refused = new Set<ts.Type>();
  readonly #open: ts.Type[] = [];
  readonly #names = new Names();
  readonly #shapes: TypeShapes;

  constructor(private readonly unit: Unit) {
    this.#shapes = new TypeShapes(unit.checker);
  }

  read(type: ts.Type, at: Position): Schema {
    const { checker } = this.unit;
    const present = membersOf(checker, type).filter((member) => sortOf(checker, member) !== "undefined");
    const isKept = (member: ts.Type): boolean =>
      this.#shapes.isJson(member) || (at.within === "values" && this.#shapes.of(member) === "date");
    if (at.reads.length === 0 && !present.every(isKept)) return JSON_SCHEMA;
    const booleans = present.filter((member) => sortOf(checker, member) === "boolean");
    const members = present
      .filter((member) => booleans.length < 2 || !booleans.includes(member))
      .map((member) => this.#member(member, at, present));
    if (booleans.length >= 2) members.push({ kind: "boolean" });
    // The checker's order depends on what it met first, and a build must not.
    const distinct = [...new Map(members.map((member) => [JSON.stringify(member), member]))].sort(([a], [b]) =>
      a < b ? -1 : 1,
    );
    return distinct.length === 1 ? distinct[0]![1] : { kind: "union", members: distinct.map(([, member]) => member) };
  }

  readResult(type: ts.Type, node: ts.Node): Schema {
    const at: Position = { node, path: "The result", reads: [true], within: "result" };
    const schema = this.read(type, at);
    if (!this.#listsAnything(schema)) return schema;
    return this.#refuse(
      at,
      "has a list of unknown, which may hold undefined, and JSON cannot.",
      "Narrow the items to a type.",
    );
  }

  #listsAnything(given: Schema): boolean {
    const schema = resolveSchema(given, this.named);
    return schemasIn(schema).some(
      (inner) => ("items" in schema && inner.kind === "json") || this.#listsAnything(inner),
    );
  }

  admitsUndefined(type: ts.Type): boolean {
    return membersOf(this.unit.checker, type).some((member) =>
      ["undefined", "unknown", "any"].includes(sortOf(this.unit.checker, member)),
    );
  }

  field(property: ts.Symbol, owner: Position, reads = readsAt(owner.reads, property.name)): Field {
    const { name } = property;
    const type = this.unit.checker.getTypeOfSymbol(property);
    // An instance does not have a getter's value as its own.
    const isAbsent = reads.length === 0 && property.flags & ts.SymbolFlags.Accessor;
    const schema = isAbsent ? JSON_SCHEMA : this.read(type, { ...owner, path: `${owner.path}.${name}`, reads });
    return schema === JSON_SCHEMA || this.admitsUndefined(type) ? { name, schema, optional: true } : { name, schema };
  }

  #refuse({ node, path }: Position, fault: string, hint: string): Schema {
    this.unit.diagnostics.push(error("unsupported", spanOf(node), `${path} ${fault}`, hint));
    return JSON_SCHEMA;
  }

  #member(type: ts.Type, at: Position, among: readonly ts.Type[]): Schema {
    const { checker } = this.unit;
    if (
      at.reads.length > 0 &&
      ["error", "unresolved"].includes((type as { intrinsicName?: string }).intrinsicName ?? "")
    )
      return this.#refuse(at, "has a type that cannot be found.", "Install or generate the package that declares it.");
    const shape = this.#shapes.of(type);
    const mark = markOf(checker, type);
    if (at.within !== "result" && isFlag(checker, type, among)) return { kind: "number", integer: true };
    if (type.isStringLiteral() || type.isNumberLiteral()) return { kind: "literal", value: type.value };
    switch (shape) {
      case "string":
        return mark ? { kind: "string", format: mark as Format } : { kind: "string" };
      case "template":
        return this.#refuse(
          at,
          "has a template literal type, which cannot be checked at run time.",
          "Use string, and test it with startsWith.",
        );
      case "number":
        return mark ? { kind: "number", integer: true } : { kind: "number" };
      case "boolean": {
        const parts = type.isIntersection() ? type.types : [type];
        return { kind: "literal", value: parts.some((part) => checker.typeToString(part) === "true") };
      }
      case "null":
        return { kind: "null" };
      case "date":
        return at.within === "result" ? { kind: "string" } : { kind: "date" };
      case "unknown":
        return type.flags & ts.TypeFlags.Object ? { kind: "object", fields: [] } : JSON_SCHEMA;
      case "array":
      case "object":
        return mark === "statement" ? STATEMENT_SCHEMA : this.#compound(type, shape, at);
      default:
        return shape === "instance" && this.#isRow(type, at)
          ? this.#compound(type, shape, at)
          : this.#notJson(type, at);
    }
  }

  /** An instance will do where the code reads its fields by name, or only asks whether one of our own is there. */
  #isRow(type: ts.Type, { reads }: Position): boolean {
    const isOwn = type.getSymbol()?.declarations?.some((declaration) => this.unit.isOwn(declaration));
    return readsAt(reads, null).length === 0 && (keysRead(reads).length > 0 || isOwn === true);
  }

  #notJson(type: ts.Type, at: Position): Schema {
    const name = this.unit.checker.typeToString(type);
    const instead = /^(Readonly)?Set</.test(name)
      ? "Pass a list, and write new Set(list) in the function."
      : /^(Readonly)?Map</.test(name)
        ? "Pass a Record."
        : "Use text, numbers, booleans, null, Dates, arrays and plain objects.";
    const hint =
      at.within === "result"
        ? "Return text, numbers, booleans, null, arrays and plain objects."
        : `${instead} ${UNREAD}`;
    return this.#refuse(at, `has the type ${name}, which is not JSON.`, hint);
  }

  /** Code does not recurse, so a recursive type is read for as many levels as the code goes. */
  #compound(type: ts.Type, shape: Shape, at: Position): Schema {
    const known = this.#known.get(type);
    if (known) return known;
    const isWhole = at.reads.includes(true);
    if (this.#open.length === 0) this.#refused.clear();
    if (isWhole && this.#refused.has(type)) return JSON_SCHEMA;
    if ((isWhole && this.#open.includes(type)) || this.#open.length > MOST_LEVELS) {
      return this.#refuse(
        at,
        "has a recursive type, which Rego cannot check.",
        "Spell out the levels that you need, or use unknown.",
      );
    }
    const errors = this.unit.diagnostics.length;
    this.#open.push(type);
    let schema = shape === "array" ? this.#list(type, at) : this.#object(type, at);
    this.#open.pop();
    if (!this.#shapes.isJson(type)) {
      // Relations lead to one type along many paths, and its faults need telling only once.
      if (isWhole && this.unit.diagnostics.length > errors) this.#refused.add(type);
      return schema;
    }
    const symbol = type.aliasSymbol ?? type.getSymbol();
    if (
      schema.kind === "object" &&
      symbol &&
      !symbol.name.startsWith("__") &&
      symbol.declarations?.some((declaration) => this.unit.isOwn(declaration))
    ) {
      const name = this.#names.fresh(symbol.name);
      this.named.push({ name, schema });
      schema = { kind: "named", name };
    }
    this.#known.set(type, schema);
    return schema;
  }

  /** For the items of a list or the values of a record, whichever of them the code reads. */
  #each(at: Position, apartFrom: readonly string[]): Position {
    const keys = keysRead(at.reads).filter((key) => !apartFrom.includes(key));
    const reads = new Set([null, ...keys].flatMap((key) => readsAt(at.reads, key)));
    return { ...at, path: `${at.path}[]`, reads: [...reads] };
  }

  #list(type: ts.Type, at: Position): Schema {
    const { checker } = this.unit;
    const target = checker.isTupleType(type) ? (type as ts.TupleTypeReference).target : undefined;
    const isFixed = target && !(target.combinedFlags & ~ts.ElementFlags.Required);
    const each = this.#each(at, ["length"]);
    const items = itemTypesOf(checker, type).map((inner, position) =>
      membersOf(checker, inner).some((member) => sortOf(checker, member) === "undefined")
        ? this.#refuse(at, "is a list that may hold undefined, which JSON cannot.", "Use null, or filter it out.")
        : this.read(inner, isFixed ? { ...each, reads: readsAt(at.reads, String(position)) } : each),
    );
    if (!target) return { kind: "array", items: items[0]! };
    if (isFixed) return { kind: "tuple", items };
    const isFilled = items.length === 2 && target.combinedFlags & ts.ElementFlags.Rest;
    if (isFilled && JSON.stringify(items[0]) === JSON.stringify(items[1]))
      return { kind: "array", items: items[0]!, nonEmpty: true };
    return this.#refuse(at, "is a tuple of varying length.", "Use an array, or an object with named fields.");
  }

  #object(type: ts.Type, at: Position): Schema {
    const fields = type
      .getProperties()
      .filter(isPublic)
      .map((property) => this.field(property, at));
    const index = indexTypeOf(this.unit.checker, type);
    if (!index) return { kind: "object", fields };
    const others = this.read(
      index,
      this.#each(
        at,
        fields.map(({ name }) => name),
      ),
    );
    return fields.length === 0 ? { kind: "record", values: others } : { kind: "object", fields, others };
  }
}
