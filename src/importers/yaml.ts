import { Document, isCollection, isMap, isPair, isScalar, isSeq, visit } from "yaml";

/** A facts or case file, with one line for each fact, question and answer. */
export function yamlFile(
  heading: string,
  content: { facts: readonly object[]; roles?: object; cases?: readonly object[] },
): string {
  const document = new Document(content, { aliasDuplicateObjects: false });
  const [facts, cases] = [document.get("facts"), document.get("cases")];
  const parts = isSeq(cases)
    ? cases.items.flatMap((item) => (isMap(item) ? item.items.map(({ value }) => value) : []))
    : [];
  for (const node of [...(isSeq(facts) ? facts.items : []), ...parts]) if (isCollection(node)) node.flow = true;
  visit(document, {
    Scalar(place, node, path) {
      const parent = path.at(-1);
      const isCaseName = place === "value" && isPair(parent) && isScalar(parent.key) && parent.key.value === "name";
      const isPlain = (isCaseName ? /^[\w ]+$/ : /^[\w-]+$/).test(String(node.value));
      if (typeof node.value === "string" && !isPlain) node.type = "QUOTE_DOUBLE";
    },
  });
  return `${heading}\n${document.toString({ lineWidth: 0, doubleQuotedAsJSON: true })}`;
}
