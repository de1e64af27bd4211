import { readsClock } from "../../model/code.js";
import type { Model } from "../../model/model.js";
import { USUAL_TIME } from "../../samples/pools.js";
import type { CheckExample, Stored } from "../check-example.js";
import { type Html, markup } from "../html.js";

export function playground(model: Model, example: CheckExample | undefined): Html | undefined {
  const { rules = [] } = model;
  const panels = [
    ...(example
      ? [{ id: "check", title: "Check access", fields: checkFields(example), clock: readsClock(model) }]
      : []),
    ...(rules.length > 0
      ? [{ id: "rule", title: "Run a rule", fields: ruleFields(rules), clock: rules.some(({ clock }) => clock) }]
      : []),
  ];
  if (panels.length === 0) return undefined;
  const tabs = panels.map(
    ({ id, title }) => markup`<button type="button" role="tab" id="${id}-tab" aria-controls="${id}">${title}</button>`,
  );
  const bodies = panels.map(
    ({ id, fields, clock }) =>
      markup`<div class="panel" role="tabpanel" id="${id}" aria-labelledby="${id}-tab"><div class="fields" spellcheck="false">${fields}${clock ? [timeField(id)] : []}</div><div class="answer"><div id="${id}-verdict" role="status"></div><div id="${id}-detail"></div></div></div>`,
  );
  return markup`<p class="muted">The compiled policy itself runs here, and answers as you type.</p><noscript><p>This part needs JavaScript.</p></noscript><div class="card"><div role="tablist" aria-label="Kind of question">${tabs}</div>${bodies}</div>`;
}

/** The examples were chosen for this time. */
function timeField(panel: string): Html {
  return markup`<label for="${panel}-now">Time, or empty for this computer's clock</label><input id="${panel}-now" value="${USUAL_TIME}">`;
}

function checkFields(example: CheckExample): Html {
  return markup`<label for="facts">Facts</label><p class="muted" id="facts-help">One <code>subject relation resource</code> a line, or JSON.</p><textarea id="facts" rows="7" wrap="off" aria-describedby="facts-help">${factsText(example)}</textarea>
<div class="question"><label>Who<input id="subject" value="${example.subject}"></label><label>Permission or role<input id="permission" list="permissions" value="${example.permission}"></label><label>On what<input id="resource" value="${example.resource}"></label></div><datalist id="permissions"></datalist>
<label for="context">Context for conditions, as JSON</label><textarea id="context" rows="2" placeholder="{}"></textarea>`;
}

function ruleFields(rules: NonNullable<Model["rules"]>): Html {
  return markup`<label for="rule-name">Rule</label><select id="rule-name">${rules.map(({ name }) => markup`<option>${name}</option>`)}</select><p class="muted" id="rule-about"></p><label for="rule-input">Input, as JSON</label><textarea id="rule-input" rows="12" wrap="off"></textarea>`;
}

/** Lines where they can say it all, and JSON otherwise. */
function factsText({ facts, roles = {} }: Stored): string {
  const hasRoles = Object.keys(roles).length > 0;
  const lines = facts.map(({ subject, relation, resource }) => [subject, relation, resource]);
  const isWord = (part: unknown): boolean => typeof part === "string" && !/\s/.test(part);
  if (!hasRoles && facts.every(({ condition }) => !condition) && lines.flat().every(isWord))
    return lines.map((line) => `${line.join(" ")}\n`).join("");
  const list = `[\n${facts.map((fact) => `  ${JSON.stringify(fact)}`).join(",\n")}\n]`;
  return hasRoles ? `{"facts": ${list},\n"roles": ${JSON.stringify(roles, null, 2)}}` : list;
}
