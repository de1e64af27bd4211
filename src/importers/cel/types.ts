import { CelError } from "../../cel/parse.js";
import { BINDS, type CelType, helperCall, operand, type Scope, typeText, type Value, valueOf } from "./value.js";

const PLAIN = { bool: "boolean", string: "string", double: "number", any: "unknown", null: "null" } as const;
const MARKED = { int: "Integer", uint: "Integer", timestamp: "Instant", duration: "Duration", ipaddress: "IpAddress" };
const CONVERTERS: Partial<Record<CelType["kind"], string>> = {
  timestamp: "instant",
  duration: "duration",
  uint: "unsigned",
};
const NARROWERS = { string: "asText", double: "asNumber", bool: "asBoolean" } as const;

/** The TypeScript type of a parameter. */
export function inputType(type: CelType, uses: Set<string>): string {
  if ("of" in type) {
    const inner = inputType(type.of, uses);
    return type.kind === "list" ? `${inner}[]` : `Record<string, ${inner}>`;
  }
  if (type.kind in PLAIN) return PLAIN[type.kind as keyof typeof PLAIN];
  const name = MARKED[type.kind as keyof typeof MARKED];
  uses.add(name);
  return name;
}

/** Turns a value as the request gives it into the form that operators work on. */
export function fromInput(scope: Scope, value: Value): Value {
  const { type } = value;
  if (type.kind === "list") {
    const names = scope.names.inner();
    const item = valueOf(type.of, names.fresh("item"));
    const { code } = fromInput({ ...scope, names }, item);
    return code === item.code
      ? value
      : valueOf(type, `${operand(value)}.map((${item.code}) => ${code})`, BINDS.atom, value);
  }
  const converter = CONVERTERS[type.kind];
  return converter ? helperCall(scope, type, converter, value) : value;
}

/** The value as this kind. A value of type `any` is tested when the condition runs. */
export function expectKind(scope: Scope, value: Value, kind: keyof typeof NARROWERS): Value {
  if (value.type.kind === kind) return value;
  if (value.type.kind === "any") return helperCall(scope, kind, NARROWERS[kind], value);
  throw new CelError(`a ${kind} is needed where there is a ${typeText(value.type)}`);
}

/** The one type of a list's items, or of two branches. */
export function commonType(values: readonly Value[]): CelType {
  const typed = values.filter(({ code }) => code !== "[]");
  const [first = { kind: "any" }, ...rest] = (typed.length > 0 ? typed : values).map(({ type }) => type);
  const other = rest.find((type) => typeText(type) !== typeText(first));
  if (other) throw new CelError(`it mixes ${typeText(first)} with ${typeText(other)}`);
  return first;
}
