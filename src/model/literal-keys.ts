import type { Family } from "./family.js";
import type { IndexSet, Indices, Key } from "./index-sets.js";

type WrittenKeys<Set> = Set extends number
  ? [number]
  : Set extends Iterable<infer Item>
    ? [Item] extends [readonly Key[]]
      ? [...Item]
      : [Item]
    : never;

/** As `Indices`, but each key has the type that its set gives it, such as `"north" | "south"`. */
type Written<Sets> = Sets extends readonly [infer First, ...infer Rest]
  ? [...WrittenKeys<First>, ...Written<Rest>]
  : [];

/** "literal" for `"north"` or `3`, and "open" for a type with endless values, such as `string`. */
type Extent<Type> = Type extends Key
  ? Record<never, 0> extends Record<Type, 0>
    ? "open"
    : "literal"
  : "open";

type Verdict<Given, Known> = Given extends Key
  ? "open" extends Extent<Given> | Extent<Known>
    ? "possible"
    : `${Given}` extends `${Known & Key}`
      ? "possible"
      : "outside"
  : "possible";

/** A lookup and not a conditional type, so that the compiler judges a generic key by its constraint. */
type Allowed<Given, Known> = { possible: Key; outside: Known }[Verdict<Given, Known>];

/** Index sets of which the compiler knows some keys. */
export type LiteralSets<Sets> = Sets & ("literal" extends Extent<Written<Sets>[number]> ? unknown : never);

/** A family over sets whose keys the compiler knows. It refuses any other literal, and takes any `string` or `number`. */
export interface CheckedFamily<Sets extends readonly IndexSet[], Member>
  extends Omit<Family<Indices<Sets>, Member>, never> {
  /** The member with this index. */
  <const Given extends Indices<Sets>>(
    ...keys: Given & { [At in keyof Given]: Allowed<Given[At], Written<Sets>[At & keyof Written<Sets>]> }
  ): Member;
}
