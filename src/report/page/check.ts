import { isCheckable, type Model } from "../../model/model.js";
import type { Authorizer } from "../../runtime/index.js";
import { type Answer, show } from "./answer.js";
import { byId } from "./dom.js";
import { explanationNodes } from "./explanation.js";
import { storeFacts } from "./facts.js";
import { readJson } from "./json.js";
import { timeIn } from "./time.js";

export function startChecks(model: Model, authorizer: Authorizer): void {
  let stored: string | undefined;
  const typed = (id: string): string => byId(id).value.trim();
  const ask = (): Answer => {
    const relations = model.types.find(({ name }) => typed("resource").startsWith(`${name}:`))?.relations ?? [];
    byId("permissions").replaceChildren(...relations.filter(isCheckable).map(({ name }) => new Option(name)));
    const facts = byId("facts").value;
    if (facts !== stored) storeFacts(authorizer, facts);
    stored = facts;
    const context = typed("context") ? (readJson("Context", byId("context").value).value as object) : undefined;
    const extras = { context, now: timeIn("check") };
    const explanation = authorizer.explain(typed("subject"), typed("permission"), typed("resource"), extras);
    const detail = explanationNodes(explanation);
    return explanation.allowed ? { kind: "yes", text: "✓ Allowed", detail } : { kind: "no", text: "✗ Denied", detail };
  };
  byId("check").addEventListener("input", () => show("check", ask));
  show("check", ask);
}
