import { existsSync } from "node:fs";
import { parse } from "node:path";
import { InvalidArgumentError } from "commander";
import { quote } from "../model/suggest.js";

export interface RoleOption {
  readonly name: string;
  readonly path: string;
}

/** Reads `NAME=FILE`, or a bare `FILE`, whose own path may hold an `=`. */
export function parseRole(text: string, earlier: readonly RoleOption[] = []): RoleOption[] {
  const equals = existsSync(text) ? -1 : text.indexOf("=");
  const path = text.slice(equals + 1);
  const name = equals < 0 ? parse(path).name : text.slice(0, equals);
  if (name === "" || path === "") throw new InvalidArgumentError("Write NAME=FILE, or FILE alone.");
  if (earlier.some((role) => role.name === name)) {
    throw new InvalidArgumentError(`The role ${quote(name)} is given twice. Name each with NAME=FILE.`);
  }
  return [...earlier, { name, path }];
}
