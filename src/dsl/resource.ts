import type { Inferring } from "../model/inferring.js";
import type { EachHolder, HolderNeeds, Holders, HolderSpec, HolderText, TypeRef } from "./holders.js";
import { here, type Site } from "./site.js";
import type { Slip } from "./slip.js";
import { type AnyTerm, assignedHandle, type Forward, type NeedsOf, relationsHandle, type Term } from "./terms.js";

export const TYPE = Symbol.for("rolesmith.type");

export interface Step {
  readonly kind: "links" | "roles" | "catalogue" | "permissions" | "refine" | "customRoles" | "iam";
  readonly entries: unknown;
  readonly site: Site;
}

export interface TypeDraft {
  readonly name: string;
  readonly description?: string;
  readonly site: Site;
  readonly steps: readonly Step[];
}

/** A type, with the roles and permissions that it has and the forward names that it uses. */
export interface Declared<Name extends string = string, Members = string, Needs = Forward> extends TypeRef<Name> {
  readonly [TYPE]: TypeDraft & { readonly members?: readonly Members[]; readonly needs?: readonly Needs[] };
}

export type MembersOf<Type> = Type extends Declared<string, infer Members, unknown> ? Members & string : never;

export interface RoleOptions<Roles, Keys> {
  /** Who a fact may give this role to. */
  readonly holders: Holders;
  /** The roles that this one brings with it. */
  readonly includes?: readonly Roles[];
  /** The catalogue keys that this role carries. */
  readonly grants?: readonly Keys[];
  readonly description?: string;
}

export interface LinkOptions {
  readonly to: Holders;
  /** Lets the link be checked and used as a term, like a role that the linked things hold. */
  readonly asRole?: true;
  readonly description?: string;
}

/** Beside an array type, the compiler would take the option `includes` for the method of a string. */
type Spec<Options> = HolderSpec | ArrayLike<HolderSpec> | Options;

type HoldersIn<Given> = EachHolder<Given extends { holders: infer H } ? H : Given extends { to: infer H } ? H : Given>;
type NeedsIn<Specs> = HolderNeeds<HolderText<HoldersIn<Specs[keyof Specs]>>>;
type Names<Specs> = keyof Specs & string;
type RoleLinks<Links> = { [Link in Names<Links>]: Links[Link] extends { asRole: true } ? Link : never }[Names<Links>];

// An error shows these by name, with their arguments. So the choices come early, and a linked type is only its names.

/** A link of `On`, with what the types that it points at have so far. */
type Link<Targets extends string, Members extends string, On extends string> = {
  readonly [Member in Members]: Term<On>;
} & (<const Member extends string>(declaredLater: Member) => Term<On, Forward<Targets, Member>>);

/** What a `permissions` callback receives: each role and permission so far, and what each link leads to. */
export type Handle<Name extends string, Own extends string, Links> = { readonly [Member in Own]: Term<Name> } & Links &
  (<const Member extends string>(declaredLater: Member) => Term<Name, Forward<Name, Member>>);

type Assigned<Name extends string, Given extends string> = { readonly [Role in Given]: Term<Name> } & ((
  name: Given,
) => Term<Name>);

type HandleOf<Name extends string, Links, Own extends string> = Inferring<
  Name,
  Handle<Name, Own, { readonly [Each in keyof Links]: LinkTo<HoldersIn<Links[Each]>, Name, Own> }>,
  never
>;

type LinkTo<Targets, Name extends string, Own extends string> = Inferring<
  Name,
  Link<HolderText<Targets>, MembersOf<Targets> | (Name extends HolderText<Targets> ? Own : never), Name>,
  never
>;

export interface Resource<
  Name extends string,
  Links = unknown,
  Roles extends string = never,
  Keys extends string = never,
  Permissions extends string = never,
  Needs = never,
> extends Declared<Name, Roles | Keys | Permissions | RoleLinks<Links>, Needs> {
  /** Declares what a resource points at. Name a type in quotes if it is this one, or is declared later. */
  links<const Specs extends object>(
    links: Inferring<Specs, Record<string, Spec<LinkOptions>>>,
  ): Resource<Name, Links & Specs, Roles, Keys, Permissions, Needs | NeedsIn<Specs>>;

  /** Declares permission keys, with or without descriptions, for roles to list under `grants`. */
  catalogue<const Key extends string>(
    keys: readonly Key[] | Record<Key, string>,
  ): Resource<Name, Links, Roles, Keys | Key, Permissions, Needs>;

  /** Declares roles: what facts can give. */
  roles<const Specs>(
    roles: Inferring<
      Specs,
      { readonly [Role in keyof Specs]: Spec<RoleOptions<Roles | (keyof Specs & string), Keys>> }
    >,
  ): Resource<Name, Links, Roles | (keyof Specs & string), Keys, Permissions, Needs | NeedsIn<Specs>>;

  /** Declares permissions: what follows from roles and links. */
  permissions<Terms extends Record<string, AnyTerm<Name>>>(
    define: (resource: HandleOf<Name, Links, Roles | Keys | Permissions | RoleLinks<Links>>) => Terms,
  ): Resource<Name, Links, Roles, Keys, Permissions | (keyof Terms & string), Needs | NeedsOf<Terms[keyof Terms]>>;

  /** Lets facts give roles that are made at run time, each a list of this type's catalogue keys. */
  customRoles<const Given extends Holders>(options: {
    /** Patterns for their names, in which `*` is any run of characters. */
    readonly named: readonly string[];
    readonly holders: Given;
  }): Resource<Name, Links, Roles, Keys, Permissions, Needs | HolderNeeds<HolderText<EachHolder<Given>>>>;

  /** Serves this type through the IAM service, guarded by these permissions. Without `set`, it can only be read. */
  iam(options: {
    /** `projects` makes `projects/p1` the name of `project:p1`. */
    readonly collection: string;
    readonly get: Roles | Keys | Permissions;
    readonly set?: Roles | Keys | Permissions;
    /** CEL's `resource.type`, such as `storage.googleapis.com/Bucket`. */
    readonly kind?: string;
  }): Resource<Name, Links, Roles, Keys, Permissions, Needs>;

  /**
   * Widens or narrows roles and catalogue keys. `assigned.viewer` is what `viewer` would mean without this.
   * For a name that is only known to be a string, write `assigned(name)`.
   */
  refine<
    Terms extends {
      [Role in keyof Terms]: Role extends Roles | Keys
        ? AnyTerm<Name>
        : Slip<"Only a role or a catalogue key can be refined", Roles | Keys>;
    },
  >(
    define: (
      resource: HandleOf<Name, Links, Roles | Keys | Permissions | RoleLinks<Links>>,
      assigned: Assigned<Name, Roles | Keys>,
    ) => Terms,
  ): Resource<Name, Links, Roles, Keys, Permissions, Needs | NeedsOf<Terms[keyof Terms]>>;
}

/** Declares a kind of subject that has no roles of its own, such as `user`. */
export function principal<const Name extends string>(name: Name, description?: string): Declared<Name, never, never> {
  return { typeName: name, [TYPE]: { name, description, site: here(), steps: [] } };
}

/** Declares a kind of resource. It can be a subject too. */
export function resource<const Name extends string>(name: Name, description?: string): Resource<Name> {
  return builder({ name, description, site: here(), steps: [] }) as Resource<Name>;
}

function builder(draft: TypeDraft): unknown {
  const extend = (kind: Step["kind"], entries: unknown): unknown =>
    builder({ ...draft, steps: [...draft.steps, { kind, entries, site: here() }] });
  type Define = (...handles: unknown[]) => unknown;
  return {
    typeName: draft.name,
    [TYPE]: draft,
    links: (links: unknown) => extend("links", links),
    catalogue: (keys: unknown) => extend("catalogue", keys),
    customRoles: (options: unknown) => extend("customRoles", options),
    iam: (options: unknown) => extend("iam", options),
    roles: (roles: unknown) => extend("roles", roles),
    permissions: (define: Define) => extend("permissions", define(relationsHandle())),
    refine: (define: Define) => extend("refine", define(relationsHandle(), assignedHandle())),
  };
}
