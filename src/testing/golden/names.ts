/** A role, permission or link, with the type that declares it. */
export interface Member {
  readonly type: string;
  readonly name: string;
}

export function memberText({ type, name }: Member): string {
  return `${type}#${nameText(name)}`;
}

/** Quotes a name that could be mistaken for part of a line's layout. */
export function nameText(name: string): string {
  return /^[\p{L}\p{N}_.:/*-]+$/u.test(name) ? name : JSON.stringify(name);
}
