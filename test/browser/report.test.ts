import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { execa } from "execa";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { compile } from "../../src/build/compile.js";
import { loadPolicy } from "../../src/loader/index.js";
import type { Model } from "../../src/model/model.js";
import { renderReport } from "../../src/report/index.js";
import { FACTS, policySource, rolesmith } from "../cli/support.js";
import { launchBrowser } from "../support/browser.js";
import { folderWith } from "../support/engines.js";
import { catalogueFiles, ROLES } from "../support/large-catalogue.js";

const POLICIES = ["google-iam", "meshagent", "openclaw", "task-machine", "vmx"];
const HOSTILE = `</script><!-- <script> <img src=x> "double" 'single' &amp; </textarea></style>`;

const folder = mkdtempSync(join(tmpdir(), "rolesmith-report-"));
const modelOf = (name: string) => JSON.parse(readFileSync(`generated/${name}/model.json`, "utf8")) as Model;
const wasmOf = (name: string) => readFileSync(`generated/${name}/policy.wasm`);
let browser: Browser;
/** One tab serves every test, since a new one costs more than most of them do. */
let tab: Page;
/** Errors, breaches of the page's security policy, and requests. */
let complaints: string[] = [];

beforeAll(async () => {
  browser = await launchBrowser();
  tab = await browser.newPage({ offline: true });
  tab.on("pageerror", (error) => complaints.push(error.message));
  tab.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  tab.on("request", (request) => !request.isNavigationRequest() && complaints.push(request.url()));
  for (const name of POLICIES)
    writeFileSync(join(folder, `${name}.html`), await renderReport(modelOf(name), wasmOf(name)));
});
afterEach(() => {
  const seen = complaints;
  complaints = [];
  expect(seen).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true, force: true });
});

async function open(name: string, width = 1280): Promise<Page> {
  await tab.setViewportSize({ width, height: 720 });
  await tab.emulateMedia({ colorScheme: "light" });
  await tab.goto(pathToFileURL(join(folder, `${name}.html`)).href);
  await tab.locator(".verdict").first().waitFor();
  return tab;
}

const verdict = (page: Page, panel = "check") => page.textContent(`#${panel}-verdict`);

describe("every example policy", () => {
  it.each(POLICIES)("%s starts with examples that work, and fits a phone", async (name) => {
    const page = await open(name, 400);
    const { types, rules = [] } = modelOf(name);
    if (types.length > 0) expect(await verdict(page)).toBe("✓ Allowed");
    else expect(await page.locator("#check").count()).toBe(0);
    if (rules.length > 0) await page.click("#rule-tab");
    for (const rule of rules) {
      await page.selectOption("#rule-name", rule.name);
      expect(await verdict(page, "rule"), rule.name).toMatch(/^(✓ Yes|✗ No|Result)$/);
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(400);
  });
});

describe("the matrix and drawings", () => {
  it("searches by keyboard, and marks cells by sign and name", async () => {
    const page = await open("meshagent");
    await page.keyboard.press("/");
    await page.keyboard.type("can_debug");
    expect(await page.locator("#matrix details:visible h3").allTextContents()).toEqual(["room"]);
    expect(await page.locator("#matrix thead th:visible").allTextContents()).toEqual(["Role", "can_debug"]);
    const mark = (role: string, kind: string) =>
      page
        .getByRole("row", { name: `${role} ${kind}`, exact: true })
        .getByRole("img")
        .textContent();
    expect([await mark("developer", "direct"), await mark("project.owner", "inherited")]).toEqual(["●", "○"]);
    await page.fill("#search", "no-such-thing");
    expect(await page.textContent("#found")).toBe("Nothing matches.");
    await page.fill("#search", "");
    expect(await page.locator("[data-title=project] tbody tr:visible").count()).toBe(51);
  });

  it("lists a catalogue that is too large for a grid, and finds one grant in it", async () => {
    const cwd = folderWith(catalogueFiles());
    expect((await rolesmith(cwd, `report . --out ${join(folder, "large.html")}`)).exitCode).toBe(0);
    const page = await open("large");
    expect(await verdict(page)).toBe("✓ Allowed");
    const key = ROLES["roles/r0"]![0]!;
    await page.fill("#search", `roles/r0 ${key}`);
    expect(await page.locator("[data-title=org] .listing dt").allTextContents()).toEqual(["roles/r0"]);
    expect(await page.locator("[data-title=org] .listing dd").textContent()).toBe(`direct: ${key}`);
  });

  it("keeps the headers in view while a table scrolls", async () => {
    const page = await open("meshagent");
    const offsets = await page.locator("[data-title=project] .scroll").evaluate((box) => {
      box.scrollTo(150, 300);
      const edge = (selector: string) => box.querySelector(selector)!.getBoundingClientRect();
      const { top, left } = box.getBoundingClientRect();
      return [box.scrollLeft, box.scrollTop, edge("thead th:last-child").top - top, edge("tbody th").left - left];
    });
    expect(offsets.map(Math.round)).toEqual([150, 300, 0, 0]);
  });

  it("groups the roles that inherit alike", async () => {
    const drawing = (await open("meshagent")).getByRole("img", { name: "Roles of project" });
    expect(await drawing.locator(".arrow").count()).toBeLessThan(8);
    expect(await drawing.locator("text").allTextContents()).toEqual(
      expect.arrayContaining(["owner", "billing_manager"]),
    );
  });

  it("follows the reader's dark setting", async () => {
    const page = await open("vmx");
    const red = () => page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)));
    expect(await red()).toBeGreaterThan(200);
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await red()).toBeLessThan(50);
  });
});

describe("the playground", () => {
  it("decides and explains the facts that are typed", async () => {
    const page = await open("meshagent");
    await page.fill("#subject", "user:bo");
    await page.fill("#permission", "can_manage");
    await page.fill("#resource", "room:r1");
    await page.fill("#facts", "user:bo admin project:p1\n\n# the link\nproject:p1 project room:r1");
    expect(await verdict(page)).toBe("✓ Allowed");
    expect(await page.textContent(".tree ul")).toContain("room_manager");
    await page.fill("#facts", "user:bo admin project:p1");
    expect(await verdict(page)).toBe("✗ Denied");
    expect(await page.textContent("#check-detail")).toContain("would allow it");
    await page.fill("#facts", '[{"subject": "user:bo", "relation": "admin", "resource": "room:r1"}]');
    expect(await verdict(page)).toBe("✓ Allowed");
  });

  it("names the line of a fault, and takes the last answer away", async () => {
    const page = await open("meshagent");
    const good = '{"subject": "user:bo", "relation": "admin", "resource": "room:r1"}';
    for (const [facts, message] of [
      ["user:bo admin room:r1\nuser:bo admin", /^Facts, line 2: Expected three words/],
      ["user:bo admin room:r1\n\nuser:bo admn room:r1", /^Facts, line 3: .*admn.*admin/],
      [`[\n${good},\n${good.replace("admin", "admn")}]`, /^Facts, line 3: .*admn/],
      [`{"facts": [\n${good.replace("admin", "admn")}]}`, /^Facts, line 2: .*admn/],
      [`[\n${good}\n${good}]`, /^Facts, line 3: Expected a comma/],
    ] as const) {
      await page.fill("#facts", facts);
      expect(await verdict(page)).toMatch(message);
      expect(await page.textContent("#check-detail")).toBe("");
    }
  });

  it("reaches the rule tab by keyboard", async () => {
    const page = await open("meshagent");
    await page.focus("#check-tab");
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Tab");
    expect(await page.evaluate(() => document.activeElement!.id)).toBe("rule-name");
    expect(await page.isVisible("#facts")).toBe(false);
  });

  it("runs a rule on the input that is typed", async () => {
    const page = await open("vmx");
    const ask = async (roles: unknown) => {
      await page.fill("#rule-input", JSON.stringify({ action: "user:create", resource: "user", roles }, null, 1));
      return verdict(page, "rule");
    };
    expect(await ask(["admin"])).toBe("✓ Yes");
    expect(await ask(["power-user"])).toBe("✗ No");
    expect(await ask(7)).toMatch(/^Input, line 4: roles/);
  });

  it("asks at the time that is typed, or by the clock, and reads a Date from text", async () => {
    const source = `import { allOf, policy, principal, resource, rule, when } from "rolesmith";
const launched = when(() => Date.now() > new Date("2020-01-01T00:00:00Z").getTime());
const user = principal("user");
const doc = resource("doc").roles({ owner: [user] }).permissions((doc) => ({ read: allOf(doc.owner, launched) }));
export default policy("timed", { types: [user, doc], rules: { open: rule((due: Date) => new Date() < due) } });`;
    const { model } = loadPolicy(folderWith({ "policy.ts": source }));
    writeFileSync(join(folder, "timed.html"), await renderReport(model, (await compile(model)).wasm));
    const page = await open("timed");
    const at = async (panel: string, time: string) => (await page.fill(`#${panel}-now`, time), verdict(page, panel));
    await page.fill("#permission", "read");
    expect([await at("check", "2001-01-01T00:00:00Z"), await at("check", "")]).toEqual(["✗ Denied", "✓ Allowed"]);
    await page.click("#rule-tab");
    await page.fill("#rule-input", '"2020-01-01T00:00:00Z"');
    expect([await at("rule", "2001-01-01T00:00:00Z"), await at("rule", "")]).toEqual(["✓ Yes", "✗ No"]);
    expect(await at("rule", "soon")).toMatch(/now: Expected a time/);
  });
});

describe("users' text", () => {
  it("stays text in names, descriptions and facts", async () => {
    const role = { kind: "role", description: HOSTILE, holders: [{ type: "user" }] } as const;
    const relations = [
      { ...role, name: "admin", includes: [{ name: `b${HOSTILE}` }] },
      { ...role, name: `b${HOSTILE}`, includes: [] },
    ];
    const types = [
      { name: "user", relations: [] },
      { name: "room", description: HOSTILE, relations },
    ];
    const model: Model = { format: 1, name: "text", description: HOSTILE, types };
    const facts = [{ subject: `user:${HOSTILE}`, relation: "admin", resource: "room:r1" }];
    writeFileSync(join(folder, "text.html"), await renderReport(model, (await compile(model)).wasm, { facts }));
    const page = await open("text");
    expect(await page.textContent("header p:last-child")).toBe(HOSTILE);
    expect(await page.locator("tbody th").first().getAttribute("title")).toBe(HOSTILE);
    for (const place of ["svg text", "tbody th", "dt"])
      expect(await page.locator(place).allTextContents()).toContain(`b${HOSTILE}`);
    expect(JSON.parse(await page.inputValue("#facts"))).toEqual(facts);
    expect(await page.inputValue("#subject")).toBe(`user:${HOSTILE}`);
    expect(await verdict(page)).toBe("✓ Allowed");
    expect([await page.locator("img").count(), await page.locator("script").count()]).toEqual([0, 2]);
  });
});

describe("rolesmith report", () => {
  beforeAll(() => {
    mkdirSync(join(folder, "policies/docs"), { recursive: true });
    writeFileSync(join(folder, "policies/docs/policy.ts"), policySource("docs"));
    writeFileSync(join(folder, "facts.yaml"), FACTS);
  });

  it("writes <name>-report.html, with the facts given", async () => {
    const { stdout } = await rolesmith(folder, "report docs --facts facts.yaml --json");
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, bytes: statSync(join(folder, "docs-report.html")).size });
    const page = await open("docs-report");
    expect(await page.inputValue("#facts")).toBe("user:ana editor doc:1\nuser:bob viewer doc:1\n");
    expect(await verdict(page)).toBe("✓ Allowed");
  });

  it("works from compiled JavaScript, with no TypeScript beside it", async () => {
    // Inside the project, so that its packages are found.
    mkdirSync(".tmp", { recursive: true });
    const outdir = resolve(mkdtempSync(".tmp/report-"));
    try {
      const sources = readdirSync("src", { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
      await build({ entryPoints: sources.map((file) => join("src", file)), outdir, outbase: "src" });
      const script = `import { readFileSync as read } from "node:fs";
        const { renderReport } = await import(${JSON.stringify(pathToFileURL(join(outdir, "report/index.js")))});
        console.log(await renderReport(JSON.parse(read("model.json")), read("policy.wasm")));`;
      const { stdout } = await execa(process.execPath, ["--input-type=module", "-e", script], { cwd: "generated/vmx" });
      writeFileSync(join(folder, "compiled.html"), stdout);
    } finally {
      rmSync(outdir, { recursive: true, force: true });
    }
    expect(await verdict(await open("compiled"), "rule")).toBe("✓ Yes");
  });
});
