/**
 * Always just `Right`, which is all that an error shows. On the way, `Given` is inferred from the argument as if its type
 * were `Site`.
 */
export type Inferring<Given, Right, Site = Given> = [Given] extends [unknown] ? Right : Site;
