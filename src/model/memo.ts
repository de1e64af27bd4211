interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): unknown;
}

/** Works each answer out once. Give a WeakMap where the keys should not be kept alive. */
export function memo<Key, Value>(make: (key: Key) => Value, known: Store<Key, Value> = new Map()): (key: Key) => Value {
  return (key) => {
    let value = known.get(key);
    if (value === undefined && !known.has(key)) known.set(key, (value = make(key)));
    return value as Value;
  };
}
