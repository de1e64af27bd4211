const INHERITED = Object.getOwnPropertyNames(Object.prototype);

/**
 * OpenFGA's transformer keeps names as keys of plain objects, so to it `constructor` is always defined already.
 * It is shown a stand-in for each such word, of the same length so that columns hold.
 */
export class Mask {
  readonly #standIns = new Map<string, string>();

  /** No stand-in occurs in `text`, so `show` undoes exactly what `hide` did. */
  constructor(text: string) {
    let count = 0;
    for (const word of INHERITED.filter((name) => text.includes(name))) {
      while (text.includes(`Z${++count}Z`));
      this.#standIns.set(word, `Z${count}Z`.padEnd(word.length, "Z"));
    }
  }

  hide(text: string): string {
    return text.replace(/\w+/g, (word) => this.#standIns.get(word) ?? word);
  }

  show(text: string): string {
    return [...this.#standIns].reduce((shown, [word, standIn]) => shown.replaceAll(standIn, word), text);
  }
}
