import { ts } from "ts-morph";
import { TYPE } from "../dsl/resource.js";
import { draftOf, type TermDraft } from "../dsl/terms.js";
import { isAssignment, isBooleanFunction, type Place, placesIn } from "./places.js";

/** What one place was given while the policy ran. */
export interface Sighting {
  /** The first term. Where values are discarded or kept, it may have been inside a list or an object. */
  term?: TermDraft;
  /** A resource type, as each of its methods returns. */
  type?: true;
  /** Anything else. */
  other?: true;
  /** The value `true`, which shows that the place expects a flag. */
  flag?: true;
}

export const WATCH = "__rolesmithWatch";

/** JavaScript lets no object see that it is tested or dropped, so the policy's code is made to report it. */
export class Watch {
  readonly places: Place[] = [];
  readonly sightings = new Map<Place, Sighting>();
  #isOver = false;

  /** Wraps each place of the source in a call of `WATCH`, which must be bound to `see`. */
  transformer(source: ts.SourceFile): ts.TransformerFactory<ts.SourceFile> {
    // The file is parsed again to be transpiled, so nodes are matched by position.
    const keyOf = ({ pos, end, kind }: ts.Node): string => `${pos} ${end} ${kind}`;
    const numbers = new Map<string, number>();
    for (const place of placesIn(source))
      numbers.set(keyOf(isAssignedTo(place) ? place.user : place.node), this.places.push(place) - 1);
    return (context) => {
      const { factory } = context;
      const visit = (original: ts.Node): ts.Node => {
        const node = ts.visitEachChild(original, visit, context);
        const number = numbers.get(keyOf(original));
        if (number === undefined) return node;
        const seen = (value: ts.Node): ts.Expression =>
          factory.createCallExpression(factory.createIdentifier(WATCH), undefined, [
            factory.createNumericLiteral(number),
            value as ts.Expression,
          ]);
        if (!isAssignedTo(this.places[number]!)) return seen(node);
        const assignment = node as ts.BinaryExpression;
        return factory.createParenthesizedExpression(factory.createComma(seen(assignment.left), assignment));
      };
      return (file) => visit(file) as ts.SourceFile;
    };
  }

  readonly see = (number: number, value: unknown): unknown => {
    if (this.#isOver) return value;
    const place = this.places[number]!;
    if (!place.isCallback) return this.#note(place, value);
    if (typeof value !== "function" || draftOf(value)) return value;
    return new Proxy(value, {
      apply: (callback, self, args: unknown[]) => {
        const result: unknown = Reflect.apply(callback, self, args);
        this.#note(place, isBooleanFunction(place.node) ? args[0] : result);
        return result;
      },
    });
  };

  /** The policy's functions may be called later, and that is no part of its run. */
  stop(): void {
    this.#isOver = true;
  }

  #note(place: Place, value: unknown): unknown {
    const sighting = this.sightings.get(place) ?? {};
    this.sightings.set(place, sighting);
    const isHeld = place.use === "discard" || place.use === "keep";
    const term = draftOf(value) ?? (isHeld ? partsOf(value).map(draftOf).find(Boolean) : undefined);
    if (term) sighting.term ??= term;
    else if (typeof value === "object" && value !== null && TYPE in value) sighting.type = true;
    else sighting.other = true;
    if (value === true) sighting.flag = true;
    return value;
  }
}

function isAssignedTo({ user, use }: Place): boolean {
  return isAssignment(user) && use !== "keep";
}

/** Runs no getter. */
function partsOf(value: unknown): unknown[] {
  if (typeof value !== "object" || value === null) return [];
  return Array.isArray(value) ? value : Object.values(Object.getOwnPropertyDescriptors(value)).map((own) => own.value);
}
