import { type Command, Option } from "commander";
import type { Change } from "../../analysis/diff/change.js";
import type { FactsFile } from "../../files/facts-file.js";
import { Catalog } from "../../model/catalog.js";
import type { Model } from "../../model/model.js";
import { cleanUpOnExit } from "../clean-up.js";
import { diffLines } from "../print/diff.js";
import type { Report } from "../report.js";

/** What is not proved counts against the change. */
const FAILS = {
  any: ({ status }: Change): boolean => status !== "same",
  wider: ({ mayBeWider }: Change): boolean => mayBeWider,
  narrower: ({ mayBeNarrower }: Change): boolean => mayBeNarrower,
};

interface DiffOptions {
  readonly facts?: string;
  readonly format: "text" | "markdown";
  readonly failOn: keyof typeof FAILS;
}

const EXAMPLES = `
Examples:
  rolesmith diff meshagent@main meshagent                    this branch against main
  rolesmith diff meshagent@main meshagent --fail-on wider    in CI: exit 1 only if it may allow more
  rolesmith diff old/model.json meshagent --facts facts.yaml who gains and loses
  rolesmith diff meshagent@main meshagent --format markdown  for a pull request`;

export function addDiffCommand(program: Command, report: Report): void {
  program
    .command("diff")
    .description("say who can do what they could not before, over all possible facts")
    .argument("<old>", "a policy, a model.json, or either with @revision")
    .argument("<new>", "the same")
    .option("--facts <file>", "also list who gains and loses under these facts, and those that no longer fit")
    .addOption(new Option("--format <format>", "how to print").choices(["text", "markdown"]).default("text"))
    .addOption(
      new Option("--fail-on <change>", "what makes the exit code 1").choices(Object.keys(FAILS)).default("any"),
    )
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((oldSide: string, newSide: string, options: DiffOptions) => diff([oldSide, newSide], options, report));
}

async function diff(sides: readonly string[], { facts, format, failOn }: DiffOptions, report: Report): Promise<void> {
  const { modelOfSide } = await import("../diff-side.js");
  const [before, after] = await report.each(sides, (side) => modelOfSide(side, report));
  if (report.failed || !before || !after) return;
  const stored = facts === undefined ? undefined : await storedFacts(facts, before, after);
  const changes = (await import("../../analysis/diff/index.js")).diffModels(before, after, report.progress);
  if (stored) cleanUpOnExit();
  const impact =
    stored && (await (await import("../../analysis/diff/impact.js")).impactOn(stored, before, after, changes));
  report.print(diffLines(changes, impact, format === "markdown"));
  report.answer(!changes.some(FAILS[failOn]) && !(failOn === "any" && impact?.rejected.length), { changes, impact });
}

/** Stored facts fit the old policy. Those written ahead for the new one are taken too. */
async function storedFacts(path: string, before: Model, after: Model): Promise<FactsFile> {
  const { readFactsFile } = await import("../../files/facts-file.js");
  try {
    return readFactsFile(path, new Catalog(before));
  } catch (failure) {
    try {
      return readFactsFile(path, new Catalog(after));
    } catch {
      throw failure;
    }
  }
}
