/** Markup that we wrote. Anything else that is put into `markup` is text, and is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((done, part, index) => done + render(values[index - 1]) + part));
}

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === undefined) return "";
  if (typeof content === "object") return content.map(render).join("");
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** With no `<` left, nothing in the data can end its script element or start a comment. */
export function scriptJson(value: unknown): Html {
  return new Html(JSON.stringify(value).replaceAll("<", "\\u003c"));
}

export function code(name: string): Html {
  return markup`<code>${name}</code>`;
}

/** "a, b or c" */
export function series(items: readonly Content[], word: "and" | "or"): Content {
  return items.map((item, index) => [index === 0 ? "" : index === items.length - 1 ? ` ${word} ` : ", ", item]);
}
