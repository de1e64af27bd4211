/** A monorepo with a Next.js app, whose policy draws on all that such an app has. */
export const FILES = {
  ".gitignore": "node_modules\n.next\nnext-env.d.ts\n",
  "package.json": { private: true, workspaces: ["web", "plans"] },
  "plans/package.json": { name: "@shop/plans", version: "1.0.0", type: "module", exports: "./src/index.ts" },
  "plans/src/index.ts": `export const SEATS = { free: 3, team: 20 } as const;
export const EDITORS: ("owner" | "guest")[] = ["owner"];

export function hasRoom(plan: keyof typeof SEATS, taken: number): boolean {
  return taken < SEATS[plan];
}
`,
  "web/package.json": {
    name: "web",
    dependencies: { "@shop/plans": "*", next: "16.5.3", react: "19.3.1", "react-dom": "19.3.1", zod: "4.6.7" },
    devDependencies: { "@types/node": "20.19.43", "@types/react": "19.3.4", typescript: "5.9.3" },
  },
  "web/tsconfig.json": {
    compilerOptions: {
      target: "ES2017",
      lib: ["dom", "dom.iterable", "esnext"],
      strict: true,
      skipLibCheck: true,
      noEmit: true,
      module: "esnext",
      moduleResolution: "bundler",
      isolatedModules: true,
      jsx: "react-jsx",
      paths: { "@/*": ["./src/*"] },
    },
    include: ["next-env.d.ts", "**/*.ts", "**/*.tsx"],
    exclude: ["node_modules"],
  },
  "web/src/invites.tsx": `import "server-only";
import Link from "next/link";
import { z } from "zod";

export const kinds = z.enum(["owner", "guest"]);
export const invite = z.object({ kind: kinds, note: z.string().optional(), taken: z.number().int() });
export type Invite = z.infer<typeof invite>;

export const settings = z.object({ SHOP_URL: z.url() }).parse(process.env);
export const Help = () => <Link href={new URL("/help", settings.SHOP_URL).href}>Help</Link>;
`,
  "web/policies/app/policy.ts": `import type { Prisma } from "@prisma/client";
import { EDITORS, hasRoom } from "@shop/plans";
import { anyOf, policy, principal, resource, rule } from "rolesmith";
import { type Invite, kinds } from "@/invites";

type Team = Prisma.TeamGetPayload<{ include: { members: true } }>;

const KINDS: readonly string[] = kinds.options;
const user = principal("user");
const doc = resource("doc")
  .roles({ owner: [user], guest: [user] })
  .permissions((doc) => ({ edit: anyOf(doc.owner, ...EDITORS.map((role) => doc[role])) }));

const can_invite = rule(
  ({ team, invite, by }: { team: Team; invite: Invite; by: string }) =>
    KINDS.includes(invite.kind) &&
    hasRoom(team.plan, invite.taken) &&
    team.members.some((member) => member.id === by && (member.bannedUntil === null || member.bannedUntil < new Date())),
);

export default policy("app", { types: [user, doc], rules: { can_invite } });
`,
  "web/policies/app/invites.cases.yaml": `cases:
  - rule: can_invite
    input: { by: ana, invite: { kind: guest, taken: 2 }, team: &team { plan: free, members: [{ id: ana, bannedUntil: "2001-01-01T00:00:00Z" }, { id: bo, bannedUntil: "2999-01-01T00:00:00Z" }] } }
    expect: true
  - { rule: can_invite, input: { by: ana, invite: { kind: guest, taken: 3 }, team: *team }, expect: false }
  - { rule: can_invite, input: { by: bo, invite: { kind: guest, taken: 2 }, team: *team }, expect: false }
`,
  "web/facts.csv": "Subject;Relation;Resource\r\nuser:bo;guest;doc:plan\r\n",
  "web/src/app/layout.tsx": `export default function Layout({ children }: { children: React.ReactNode }) {
  return <html><body>{children}</body></html>;
}
`,
  "web/src/app/page.tsx": `import type { Prisma } from "@prisma/client";
import { load } from "../../generated/app";

export default async function Page() {
  const authz = await load({ facts: [{ subject: "user:ana", relation: "owner", resource: "doc:plan" }] });
  const team: Prisma.TeamGetPayload<{ include: { members: true } }> = {
    id: BigInt(1),
    plan: "free",
    credit: { d: [5], plus: (other) => other },
    createdAt: new Date(),
    members: [{ id: "ana", bannedUntil: new Date(0) }],
  };
  const answers = [
    authz.check("user:ana", "edit", "doc:plan"),
    authz.check("user:bo", "edit", "doc:plan"),
    ...[2, 3].map((taken) => authz.rules.can_invite({ team, by: "ana", invite: { kind: "guest", taken } })),
  ];
  return <p>{answers.join(" ")}</p>;
}
`,
};

/** Row types as Prisma generates them: worked out from a description of each table, in a hidden package. */
export const PRISMA = {
  "node_modules/@prisma/client/index.d.ts": 'export * from ".prisma/client";',
  "node_modules/.prisma/client/index.d.ts": `export declare const Plan: { free: "free"; team: "team" };
export type Plan = (typeof Plan)[keyof typeof Plan];

type Table = { scalars: object; objects: object };
type Related<T> = T extends (infer One extends Table)[] ? One["scalars"][] : T extends Table ? T["scalars"] : never;
type Result<T extends Table, Args> = Args extends { include: infer Wanted }
  ? T["scalars"] & { [Key in keyof Wanted & keyof T["objects"] as Wanted[Key] extends true ? Key : never]: Related<T["objects"][Key]> }
  : T["scalars"];

export namespace Prisma {
  class Decimal { readonly d: number[]; plus(other: Decimal): Decimal }
  type $MemberPayload = { scalars: { id: string; bannedUntil: Date | null }; objects: { team: $TeamPayload } };
  type $TeamPayload = { scalars: { id: bigint; plan: Plan; credit: Decimal; createdAt: Date }; objects: { members: $MemberPayload[] } };
  type TeamGetPayload<Args> = Result<$TeamPayload, Args>;
}
`,
};
