/** Items that are made on demand, since there may be billions of them. */
export interface Space<Item> {
  readonly length: number;
  at(index: number): Item | undefined;
}

/** Every way to take one item from each axis. */
export function product<Tuple extends readonly unknown[]>(
  ...axes: { [Axis in keyof Tuple]: readonly Tuple[Axis][] }
): Space<Tuple> {
  return {
    length: axes.reduce((size, axis) => size * axis.length, 1),
    at: (index) =>
      axes.map((axis) => {
        const item = axis[index % axis.length];
        index = Math.floor(index / axis.length);
        return item;
      }) as unknown as Tuple,
  };
}

export function joined<Item>(spaces: readonly Space<Item>[]): Space<Item> {
  return {
    length: spaces.reduce((size, space) => size + space.length, 0),
    at(index) {
      for (const space of spaces) {
        if (index < space.length) return space.at(index);
        index -= space.length;
      }
      return undefined;
    },
  };
}

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** One item from each of `most` equal stretches. The place within a stretch varies, or it could keep step with an axis. */
export function spread<Item>(space: Space<Item>, most: number): Item[] {
  const count = Math.min(most, space.length);
  const edge = (stretch: number): number => Math.floor((stretch * space.length) / count);
  return Array.from({ length: count }, (_, stretch) => {
    const width = edge(stretch + 1) - edge(stretch);
    return space.at(edge(stretch) + Math.floor(((stretch * GOLDEN_RATIO) % 1) * width))!;
  });
}
