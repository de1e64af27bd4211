import { readFileSync } from "node:fs";

/** The fenced blocks of one language on a page. */
export function samplesIn(page: string, language: string) {
  return [...readFileSync(page, "utf8").matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, "g"))].map(
    (match) => match[1],
  );
}
