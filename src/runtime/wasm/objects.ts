import { LIMITS } from "../../model/limits.js";
import type { Arena } from "./arena.js";
import { align } from "./instance.js";

/*
 * Builds OPA objects straight in WASM memory, as its wasm/src/value.h lays them out. Going through JSON costs several
 * times the memory, and scatters each key over three blocks. `Engine` proves the layout when a module is loaded.
 *
 *   object:  type | buckets | bucket count | size | one bucket, used until the object outgrows it
 *   member:  key | value | next | the key's string: type | length | text | then the text itself
 */
const OBJECT_TYPE = 6;
const STRING_TYPE = 4;
const [BUCKETS, BUCKET_COUNT, SIZE, OWN_BUCKET] = [1, 2, 3, 4];
const [KEY, VALUE, NEXT, STRING, LENGTH, TEXT] = [0, 1, 2, 3, 4, 5];
const OBJECT_BYTES = 24;
const MEMBER_BYTES = 24;

/** Room for any name or key: an id of four-byte characters, with types and a relation around it. */
const KEY_BYTES = LIMITS.idLength * 6 + 4096;

export function sizeOfObject(words: Int32Array, object: number): number {
  return words[(object >> 2) + SIZE]!;
}

/** Never the size of a member or an object, so buckets cannot take a free block that a write has counted on. */
function bucketBytes(count: number): number {
  return count * 4 + 4;
}

export class Objects {
  /** Bytes that a write in progress still counts on, which growing a hash table must leave free. */
  promised = 0;
  readonly #key: number;
  #keyLength = 0;

  constructor(private readonly arena: Arena) {
    this.#key = arena.allocate(KEY_BYTES);
  }

  /** The blocks that adding a key takes, with a new object as its value if `nested`. */
  blocksFor(key: string, nested: boolean): number[] {
    const member = align(MEMBER_BYTES + this.arena.instance.writeText(key, this.#key));
    return nested ? [member, OBJECT_BYTES] : [member];
  }

  create(): number {
    const object = this.arena.allocate(OBJECT_BYTES);
    const { words } = this.arena.instance;
    const at = object >> 2;
    words[at] = OBJECT_TYPE;
    words[at + BUCKETS] = object + OWN_BUCKET * 4;
    words[at + BUCKET_COUNT] = 1;
    words[at + SIZE] = words[at + OWN_BUCKET] = 0;
    return object;
  }

  /** For the few objects that every check reads: with buckets to spare, a lookup seldom compares another key. */
  createRoomy(): number {
    const object = this.create();
    for (let times = 0; times < 3; times++) this.#grow(object);
    return object;
  }

  /** A string whose text the caller writes at `text`, and whose length it stores in the word `lengthWord`. */
  createString(capacity: number): { value: number; text: number; lengthWord: number } {
    const value = this.arena.allocate(12 + capacity);
    this.arena.instance.words.set([STRING_TYPE, 0, value + 12], value >> 2);
    return { value, text: value + 12, lengthWord: (value >> 2) + 1 };
  }

  /** Frees an object that is empty. */
  destroy(object: number): void {
    this.#releaseBuckets(object);
    this.arena.release(object, OBJECT_BYTES);
  }

  size(object: number): number {
    return sizeOfObject(this.arena.instance.words, object);
  }

  /** The value's address, or 0. */
  get(object: number, key: string): number {
    const member = this.arena.instance.words[this.#find(object, key)]!;
    return member && this.arena.instance.words[(member >> 2) + VALUE]!;
  }

  /** Returns the value that was replaced, or 0. */
  set(object: number, key: string, value: number): number {
    const link = this.#find(object, key);
    const existing = this.arena.instance.words[link]!;
    if (existing) {
      const { words } = this.arena.instance;
      const replaced = words[(existing >> 2) + VALUE]!;
      words[(existing >> 2) + VALUE] = value;
      return replaced;
    }
    const member = this.arena.allocate(align(MEMBER_BYTES + this.#keyLength));
    const { words, bytes } = this.arena.instance;
    const at = member >> 2;
    words[at + KEY] = member + STRING * 4;
    words[at + VALUE] = value;
    words[at + NEXT] = 0;
    words[at + STRING] = STRING_TYPE;
    words[at + LENGTH] = this.#keyLength;
    words[at + TEXT] = member + MEMBER_BYTES;
    for (let index = 0; index < this.#keyLength; index++)
      bytes[member + MEMBER_BYTES + index] = bytes[this.#key + index]!;
    words[link] = member;
    if (++words[(object >> 2) + SIZE]! > words[(object >> 2) + BUCKET_COUNT]!) this.#grow(object);
    return 0;
  }

  /** The word that holds a key's value, which stays where it is for as long as the key does. */
  wordOf(object: number, key: string): number {
    return (this.arena.instance.words[this.#find(object, key)]! >> 2) + VALUE;
  }

  /** Returns the value that was removed, or 0. */
  delete(object: number, key: string): number {
    const link = this.#find(object, key);
    const { words } = this.arena.instance;
    const member = words[link]!;
    if (!member) return 0;
    const value = words[(member >> 2) + VALUE]!;
    words[link] = words[(member >> 2) + NEXT]!;
    words[(object >> 2) + SIZE]!--;
    this.arena.release(member, align(MEMBER_BYTES + this.#keyLength));
    return value;
  }

  *entries(object: number): Generator<[key: string, value: number]> {
    for (const member of this.#members(object)) {
      const { instance } = this.arena;
      const at = member >> 2;
      yield [instance.text(member + MEMBER_BYTES, instance.words[at + LENGTH]!), instance.words[at + VALUE]!];
    }
  }

  #members(object: number): number[] {
    const { words } = this.arena.instance;
    const first = words[(object >> 2) + BUCKETS]! >> 2;
    const members: number[] = [];
    for (let bucket = first; bucket < first + words[(object >> 2) + BUCKET_COUNT]!; bucket++) {
      for (let member = words[bucket]!; member; member = words[(member >> 2) + NEXT]!) members.push(member);
    }
    return members;
  }

  /** The word that points at this key's member, or the empty word at the end of its chain. */
  #find(object: number, key: string): number {
    const { instance } = this.arena;
    const length = (this.#keyLength = instance.writeText(key, this.#key));
    const { words, bytes } = instance;
    let link = this.#bucket(object, this.#key, length);
    for (let member = words[link]!; member; member = words[(link = (member >> 2) + NEXT)]!) {
      if (words[(member >> 2) + LENGTH] !== length) continue;
      let index = length - 1;
      while (index >= 0 && bytes[member + MEMBER_BYTES + index] === bytes[this.#key + index]) index--;
      if (index < 0) break;
    }
    return link;
  }

  #bucket(object: number, text: number, length: number): number {
    const { words, bytes } = this.arena.instance;
    // FNV-1, as OPA hashes strings.
    let hash = 0x811c9dc5 | 0;
    for (let index = 0; index < length; index++) hash = Math.imul(hash, 0x01000193) ^ bytes[text + index]!;
    return (words[(object >> 2) + BUCKETS]! >> 2) + (hash & (words[(object >> 2) + BUCKET_COUNT]! - 1));
  }

  /** Near the memory limit the table stays as it is: slower, and still right. */
  #grow(object: number): void {
    const count = this.arena.instance.words[(object >> 2) + BUCKET_COUNT]! * 4;
    if (!this.arena.tryReserve(bucketBytes(count) + this.promised)) return;
    const members = this.#members(object);
    const buckets = this.arena.allocate(bucketBytes(count));
    this.#releaseBuckets(object);
    const { words } = this.arena.instance;
    words.fill(0, buckets >> 2, (buckets >> 2) + count);
    words[(object >> 2) + BUCKETS] = buckets;
    words[(object >> 2) + BUCKET_COUNT] = count;
    for (const member of members) {
      const bucket = this.#bucket(object, member + MEMBER_BYTES, words[(member >> 2) + LENGTH]!);
      words[(member >> 2) + NEXT] = words[bucket]!;
      words[bucket] = member;
    }
  }

  #releaseBuckets(object: number): void {
    const { words } = this.arena.instance;
    const count = words[(object >> 2) + BUCKET_COUNT]!;
    if (count > 1) this.arena.release(words[(object >> 2) + BUCKETS]!, bucketBytes(count));
  }
}
