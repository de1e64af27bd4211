import { createHash } from "node:crypto";
import { tablesOf } from "../analysis/matrix.js";
import type { Model } from "../model/model.js";
import { storedModel } from "../model/pack.js";
import { type Progress, QUIET } from "../model/progress.js";
import { loadAuthorizer } from "../runtime/index.js";
import { bundlePage } from "./bundle.js";
import { checkExample, type Stored } from "./check-example.js";
import type { PageData } from "./data.js";
import { Html, markup, scriptJson } from "./html.js";
import { ruleExample } from "./rule-example.js";
import { descriptions } from "./sections/descriptions.js";
import { drawings } from "./sections/drawings.js";
import { listingsOf, matrix } from "./sections/matrix.js";
import { playground } from "./sections/playground.js";
import { STYLE } from "./style.js";

/** One HTML document that needs nothing else. Its playground starts with `stored`, or with an example. */
export async function renderReport(
  model: Model,
  wasm: Uint8Array,
  stored?: Stored,
  progress: Progress = QUIET,
): Promise<string> {
  const [script, authorizer] = await Promise.all([
    bundlePage(),
    loadAuthorizer(model, { wasm, ...stored, json: true, onWarning: () => {} }),
  ]);
  const tables = tablesOf(model, undefined, progress);
  const data: PageData = {
    listings: listingsOf(tables),
    model: storedModel(model),
    wasm: Buffer.from(wasm).toString("base64"),
    inputs: (model.rules ?? []).map((rule) => JSON.stringify(ruleExample(model, rule, authorizer), null, 2)),
  };
  const sections = [
    { id: "matrix", title: "Who can do what", body: matrix(model, tables) },
    { id: "drawings", title: "How it fits together", body: drawings(model) },
    { id: "playground", title: "Try it", body: playground(model, checkExample(model, authorizer, stored)) },
    { id: "descriptions", title: "In plain words", body: descriptions(model) },
  ].filter(({ body }) => body);
  const security = [
    "default-src 'none'",
    `script-src ${hash(script)} 'wasm-unsafe-eval'`,
    `style-src ${hash(STYLE)}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${security}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${model.name}: access report</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<header><p class="eyebrow">Access report</p><h1>${model.name}</h1><p>${model.description}</p></header>
<nav aria-label="Sections">${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
<main>${sections.map(({ id, title, body }) => markup`<section id="${id}"><h2>${title}</h2>${body}</section>\n`)}</main>
<footer>Made by Rolesmith. Nothing that you type leaves this page.</footer>
<script type="application/json" id="data">${scriptJson(data)}</script>
<script type="module">${new Html(script)}</script>
</body>
</html>
`.markup;
}

function hash(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}
