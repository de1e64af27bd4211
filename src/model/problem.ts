export type Path = readonly (string | number)[];

/** Something wrong in a value: a fact, a request, an input. A file reader turns `path` into a line. */
export interface Problem {
  readonly path: Path;
  readonly message: string;
  readonly hint?: string;
}

export function isProblem(value: unknown): value is Problem {
  return typeof value === "object" && value !== null && "path" in value && "message" in value;
}

export function under(prefix: Path, problem: Problem): Problem {
  return { ...problem, path: [...prefix, ...problem.path] };
}

export function pathText(path: Path): string {
  return path.map((step, index) => (typeof step === "number" ? `[${step}]` : index ? `.${step}` : step)).join("");
}

export function problemText({ path, message, hint }: Problem): string {
  return `${path.length ? `${pathText(path)}: ` : ""}${message}${hint ? ` ${hint}` : ""}`;
}
