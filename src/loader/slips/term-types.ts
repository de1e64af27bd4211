import { ts } from "ts-morph";

const { TypeFlags } = ts;

function membersOf(checker: ts.TypeChecker, given: ts.Type): readonly ts.Type[] {
  const type = checker.getBaseConstraintOfType(given) ?? given;
  return type.isUnion() ? type.types : [type];
}

function isTerm(member: ts.Type): boolean {
  // This is how the checker spells a key that is the symbol `TERM`.
  return member.getProperties().some(({ escapedName }) => String(escapedName).startsWith("__@TERM@"));
}

/** Every value of the type is a term. */
export function isTermType(checker: ts.TypeChecker, type: ts.Type): boolean {
  return membersOf(checker, type).every(isTerm);
}

export function admitsTerm(checker: ts.TypeChecker, type: ts.Type): boolean {
  return membersOf(checker, type).some(isTerm);
}

/** As a flag's type does. What stands in for a missing term is never `true`. */
export function admitsTrue(checker: ts.TypeChecker, type: ts.Type): boolean {
  return membersOf(checker, type).some(
    (member) => member.flags & TypeFlags.BooleanLike && checker.typeToString(member) !== "false",
  );
}

/** The type says nothing of its values. */
export function isLoose(checker: ts.TypeChecker, type: ts.Type): boolean {
  const loose = TypeFlags.Any | TypeFlags.Unknown | TypeFlags.Instantiable;
  return membersOf(checker, type).some(({ flags }) => flags & loose);
}

/** The type has a value that is no object, such as `undefined` or `false`. */
export function admitsAbsence(checker: ts.TypeChecker, type: ts.Type): boolean {
  const absent =
    TypeFlags.VoidLike | TypeFlags.Null | TypeFlags.BooleanLike | TypeFlags.StringLike | TypeFlags.NumberLike;
  return membersOf(checker, type).some(({ flags }) => flags & absent);
}
