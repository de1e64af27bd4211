import { expandModel } from "../../model/stored.js";
import { loadAuthorizer } from "../../runtime/index.js";
import type { PageData } from "../data.js";
import { show } from "./answer.js";
import { startChecks } from "./check.js";
import { byId } from "./dom.js";
import { startRules } from "./rules.js";
import { startSearch } from "./search.js";
import { startTabs } from "./tabs.js";

const { model: stored, wasm, inputs, listings } = JSON.parse(byId("data").textContent) as PageData;
const model = expandModel(stored);
const panels = ["check", "rule"].filter((id) => byId(id));

if (byId("search")) startSearch(listings);
startTabs();
try {
  const authorizer = await loadAuthorizer(model, {
    wasm: Uint8Array.from(atob(wasm), (byte) => byte.charCodeAt(0)),
    json: true,
  });
  if (panels.includes("check")) startChecks(model, authorizer);
  if (panels.includes("rule")) startRules(model.rules!, inputs, authorizer);
} catch (thrown) {
  for (const panel of panels)
    show(panel, () => ({ kind: "fault", text: `The policy cannot run here. ${String(thrown)}` }));
}
