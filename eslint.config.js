import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const front = ["model", "builtins", "proof", "cel", "iam", "files", "dsl", "loader", "rego", "reference", "opa"];
const engines = [...front, "build", "runtime", "samples"];

/** The folders of src/ that each folder may import. cli/ may import any. */
const arrows = {
  model: [],
  builtins: ["model"],
  proof: ["model", "builtins"],
  cel: ["model"],
  iam: ["model"],
  files: ["model", "cel"],
  dsl: ["model"],
  program: ["model", "files", "dsl"],
  functions: ["model", "builtins", "dsl", "program"],
  loader: ["model", "builtins", "files", "dsl", "program", "functions"],
  rego: ["model", "builtins", "proof", "cel"],
  reference: ["model", "builtins", "cel"],
  samples: ["model"],
  opa: [],
  build: front,
  runtime: ["model"],
  guards: ["runtime"],
  testing: engines,
  analysis: engines,
  report: [...engines, "analysis"],
  importers: engines,
  server: engines,
};

/** These run in browsers too: no Node built-ins, and no package but opa-wasm. */
const portable = ["model", "builtins", "dsl", "reference", "runtime"];

const importArrows = Object.entries(arrows).map(([folder, allowed]) => {
  const forbidden = [...Object.keys(arrows), "cli"].filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join("|")})/`, message: `${folder}/ may import: ${allowed.join(", ")}` },
  ];
  const rules = { "no-restricted-imports": ["error", { patterns }] };
  if (portable.includes(folder)) {
    patterns.push({ regex: "^(?!\\.|@open-policy-agent/opa-wasm$)", message: `${folder}/ must run in a browser` });
    rules["no-restricted-globals"] = ["error", "Buffer", "process"];
  }
  return { files: [`src/${folder}/**`], rules };
});

export default [
  { ignores: ["dist/", "generated/", ".tmp/", "test/release/frozen/"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  // Prettier decides where lines break.
  { languageOptions: { globals: globals.node }, rules: { "no-unexpected-multiline": "off" } },
  { files: ["src/**"], rules: { "@typescript-eslint/explicit-module-boundary-types": "error" } },
  ...importArrows,
];
