// npm run bench [-- section… --write]. With --write, the figures replace those in docs/speed.md.
import { readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { building } from "./sections/building.js";
import { fleet } from "./sections/fleet.js";
import { peers } from "./sections/peers.js";
import type { Section } from "./sections/section.js";
import { server } from "./sections/server.js";
import { sidecar } from "./sections/sidecar.js";
import { sinceRelease } from "./sections/since-release.js";
import { sizes } from "./sections/sizes.js";
import { store } from "./sections/store.js";

const PAGE = "docs/speed.md";
const SECTIONS = new Map<string, Section>(
  Object.entries({ building, sizes, release: sinceRelease, sidecar, fleet, server, store, peers }),
);

const { values, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: "boolean" } } });
const unknown = positionals.find((name) => !SECTIONS.has(name));
if (unknown !== undefined) {
  console.error(`There is no section ${unknown}. Choose from ${[...SECTIONS.keys()].join(", ")}.`);
  process.exit(2);
}

for (const name of positionals.length > 0 ? positionals : SECTIONS.keys()) {
  const { markdown, files = {} } = await SECTIONS.get(name)!();
  console.log(`## ${name}\n\n${markdown}\n`);
  if (!values.write) continue;
  const between = new RegExp(`(<!-- ${name} -->)[^]*(<!-- /${name} -->)`);
  writeFileSync(
    PAGE,
    readFileSync(PAGE, "utf8").replace(between, (_, open, close) => `${open}\n${markdown}\n${close}`),
  );
  for (const [file, content] of Object.entries(files)) writeFileSync(`docs/${file}`, content);
}
