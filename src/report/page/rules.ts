import type { RuleDef } from "../../model/code.js";
import type { Authorizer } from "../../runtime/index.js";
import { type Answer, show } from "./answer.js";
import { byId, element } from "./dom.js";
import { readJson } from "./json.js";
import { withLines } from "./problems.js";
import { timeIn } from "./time.js";

export function startRules(rules: readonly RuleDef[], examples: readonly string[], authorizer: Authorizer): void {
  const choice = byId<HTMLSelectElement>("rule-name");
  const input = byId("rule-input");
  // What was typed for one rule is still there after a look at another.
  const drafts = [...examples];
  const ask = (): Answer => {
    const { value, lineOf } = readJson("Input", input.value);
    const result = withLines("Input", lineOf, () =>
      authorizer.rules[rules[choice.selectedIndex]!.name]!(value, { now: timeIn("rule") }),
    );
    // A rule may ask anything, so its true need not mean "allowed".
    if (typeof result === "boolean") return result ? { kind: "yes", text: "✓ Yes" } : { kind: "no", text: "✗ No" };
    return { kind: "data", text: "Result", detail: [element("pre", "", JSON.stringify(result, null, 2))] };
  };
  const choose = (): void => {
    input.value = drafts[choice.selectedIndex]!;
    byId("rule-about").textContent = rules[choice.selectedIndex]!.description ?? "";
    show("rule", ask);
  };
  choice.addEventListener("change", choose);
  input.addEventListener("input", () => {
    drafts[choice.selectedIndex] = input.value;
    show("rule", ask);
  });
  document.getElementById("rule-now")?.addEventListener("input", () => show("rule", ask));
  choose();
}
