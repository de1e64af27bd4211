import { ts } from "ts-morph";
import { type Code, freeVariables, partsOf } from "../model/code.js";
import { spanOf } from "../program/program.js";
import { expression } from "./expressions.js";
import { isFunctionNode, unwrap } from "./functions.js";
import { declare } from "./patterns.js";
import { builtin, choose, isAtom, type Scope, UNDEFINED, variable } from "./scope.js";
import { isOnly, PRIMITIVE } from "./sorts.js";

/** What runs next. Nothing has side effects, so a statement is just a choice between results and this. */
type Next = () => Code;

interface Exits {
  readonly next: Next;
  readonly onBreak?: Next;
}

export function block(scope: Scope, statements: readonly ts.Statement[], exits: Exits): Code {
  const [first, ...others] = statements;
  if (!first) return exits.next();
  const rest = (): Code => block(scope, others, exits);
  if (ts.isReturnStatement(first)) return first.expression ? expression(scope, first.expression) : UNDEFINED;
  if (ts.isBreakStatement(first) && !first.label && exits.onBreak) return exits.onBreak();
  if (ts.isBlock(first)) return block(scope, first.statements, { ...exits, next: rest });
  if (ts.isVariableStatement(first)) return constants(scope, first.declarationList, 0, rest);
  if (ts.isSwitchStatement(first))
    return shared(scope, first, rest, (next) => switchOn(scope, first, { ...exits, next, onBreak: next }));
  if (ts.isIfStatement(first)) {
    return shared(scope, first, rest, (next) => {
      const branch = (statement?: ts.Statement): Code => block(scope, statement ? [statement] : [], { ...exits, next });
      return choose(
        first,
        expression(scope, first.expression),
        branch(first.thenStatement),
        branch(first.elseStatement),
      );
    });
  }
  const isInert =
    ts.isEmptyStatement(first) ||
    ts.isFunctionDeclaration(first) ||
    ts.isTypeAliasDeclaration(first) ||
    ts.isInterfaceDeclaration(first);
  if (!isInert) refuseStatement(scope, first);
  return rest();
}

function refuseStatement(scope: Scope, statement: ts.Statement): void {
  if (ts.isIterationStatement(statement, true)) {
    scope.refuse(statement, "A loop cannot be compiled.", "Use some, every, find, filter or map.");
  } else if (ts.isThrowStatement(statement) || ts.isTryStatement(statement)) {
    scope.refuse(statement, "Exceptions cannot be compiled.", "Return false, or null, instead.");
  } else {
    scope.refuse(
      statement,
      "This statement could only work by changing something, and rules change nothing.",
      "Use const, if, switch and return.",
    );
  }
}

function constants(scope: Scope, list: ts.VariableDeclarationList, position: number, rest: Next): Code {
  const declaration = list.declarations[position];
  if (position === 0 && (list.flags & ts.NodeFlags.BlockScoped) !== ts.NodeFlags.Const) {
    scope.refuse(
      list,
      "A variable that can be reassigned cannot be compiled.",
      "Use const, with ?: to choose its value.",
    );
  }
  if (!declaration) return rest();
  const next = (): Code => constants(scope, list, position + 1, rest);
  const { initializer } = declaration;
  // A local function is compiled where it is called.
  if (initializer && isFunctionNode(unwrap(initializer))) return scope.declare(declaration, UNDEFINED, next);
  return declare(scope, declaration, initializer ? expression(scope, initializer) : UNDEFINED, next);
}

/** Code that several paths fall through to becomes a function, or each `if` could double the output. */
function shared(scope: Scope, node: ts.Node, compile: Next, use: (next: Next) => Code): Code {
  let first: Code | undefined;
  let later: Code | undefined;
  return use(() => {
    if (!first) return (first = compile());
    if (partsOf(first).length === 0) return first;
    if (!later) {
      const name = scope.unit.names.fresh(`${scope.name}Rest`);
      const params = freeVariables(first);
      scope.unit.functions.push({ name, params, body: first, at: spanOf(node) });
      later = { kind: "call", name, args: params.map(variable) };
    }
    return later;
  });
}

function switchOn(scope: Scope, node: ts.SwitchStatement, exits: Exits): Code {
  if (!isOnly(scope, node.expression, ...PRIMITIVE, "unknown")) {
    return scope.refuse(
      node.expression,
      "A switch on an object compares identity, which JSON does not have.",
      "Switch on one of its fields.",
    );
  }
  const { clauses } = node.caseBlock;
  const from = (position: number): Code =>
    block(
      scope,
      clauses.slice(position).flatMap(({ statements }) => [...statements]),
      exits,
    );
  return scope.bind(
    expression(scope, node.expression),
    ts.isPropertyAccessExpression(node.expression) ? node.expression.name.text : "value",
    (value) => {
      const arms: { at: ts.Node; test: Code; result: Code }[] = [];
      let labels: Code[] = [];
      clauses.forEach((clause, position) => {
        if (ts.isCaseClause(clause)) labels.push(expression(scope, clause.expression));
        if (labels.length === 0 || (clause.statements.length === 0 && position < clauses.length - 1)) return;
        arms.push({ at: clause, test: matchesAny(clause, value, labels), result: from(position) });
        labels = [];
      });
      const fallback = clauses.findIndex(ts.isDefaultClause);
      return arms.reduceRight(
        (otherwise, arm) => choose(arm.at, arm.test, arm.result, otherwise),
        fallback < 0 ? exits.next() : from(fallback),
      );
    },
  );
}

/** JavaScript works a label out only if none before it matched. */
function matchesAny(clause: ts.Node, value: Code, labels: readonly Code[]): Code {
  if (labels.length > 1 && labels.every(isAtom)) return builtin("includes", { kind: "array", args: labels }, value);
  return labels
    .map((label) => builtin("equal", value, label))
    .reduce((left, right) => ({ kind: "or", left, right, at: spanOf(clause) }));
}
