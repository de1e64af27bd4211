import { allOf, allow, anyOf, deny, except, holders, inRange, instant, policy, principal } from "rolesmith";
import { provided, resource, rule, statements, when } from "rolesmith";
import type { Instant, Integer, IpAddress, Request, StatementRequest } from "rolesmith";

const user = principal("user");
const people = holders(user, "team#member");
const team = resource("team").roles({ member: people });

const expires = when(({ context, values }: Request<{ time: Instant }, { until: Instant }>) =>
  instant(context.time) < instant(values.until));

const onSite = when(({ context }: Request<{ ip: IpAddress }>) => inRange(context.ip, "10.0.0.0/8"));

/** A shelf of books, perhaps inside another. */
const shelf = resource("shelf")
  .links({ parent: "shelf" })
  .catalogue(["shelves.browse", "shelves.lend", "shelves.manage"])
  .roles({
    keeper: { holders: people, includes: ["visitor"], grants: ["shelves.lend", "shelves.manage"] },
    visitor: { holders: people, grants: ["shelves.browse"] },
  })
  .customRoles({ named: ["custom/*"], holders: people })
  .refine((shelf, assigned) => ({
    "shelves.browse": anyOf(assigned["shelves.browse"], shelf.parent["shelves.browse"]),
    "shelves.manage": anyOf(assigned["shelves.manage"], shelf.parent["shelves.manage"]),
  }))
  .iam({ collection: "shelves", get: "shelves.browse", set: "shelves.manage" });

const book = resource("book")
  .links({ shelf })
  .roles({
    author: { holders: user, includes: ["reader"] },
    reader: [user, "user:*", provided(user, expires)],
    reviewer: [
      provided(user, when(({ context, values }: Request<{ round: Integer }, { last: Integer }>) => context.round <= values.last)),
    ],
    barred: people,
  })
  .permissions((book) => ({
    read: except(anyOf(book.reader, book.reviewer, book.shelf["shelves.browse"]), book.barred),
    print: allOf(book.author, onSite),
  }));

const desk = statements({
  actions: ["loan:open", "loan:close", "fine:waive"],
  roles: { clerk: [allow("*", "*"), deny("fine:*", "branch:central")] },
});

const allows = rule((request: StatementRequest) => desk.allows(request));

const DAILY: Record<string, Integer> = { book: 10, map: 25 };

/** What is owed for a loan, in cents, and which of its notes are open. */
const fine = rule(({ kind, daysLate, notes }: { kind: string; daysLate: Integer; notes?: string[] }) => ({
  cents: Math.min(500, Math.max(0, daysLate) * (DAILY[kind] ?? 50)),
  open: (notes ?? []).filter((note) => !note.startsWith("done:")),
}));

export default policy("library", { types: [user, team, shelf, book], statements: desk, rules: { allows, fine } });
