import { byId, element } from "./dom.js";

export interface Answer {
  readonly kind: "yes" | "no" | "data" | "fault";
  readonly text: string;
  readonly detail?: readonly Node[];
}

/** A failure replaces the last answer, which would otherwise seem to be about what is typed now. */
export function show(panel: string, ask: () => Answer): void {
  let answer: Answer;
  try {
    answer = ask();
  } catch (thrown) {
    answer = { kind: "fault", text: thrown instanceof Error ? thrown.message : String(thrown) };
  }
  byId(`${panel}-verdict`).replaceChildren(element("p", `verdict ${answer.kind}`, answer.text));
  byId(`${panel}-detail`).replaceChildren(...(answer.detail ?? []));
}
