import { type Fact } from "../../src/runtime/index.js";
import { fact } from "../support/engines.js";

/** All that is stored of one user. Each user has a group of its own, so no user's standing bears on another's. */
export interface Standing {
  readonly isReader: boolean;
  readonly ban?: "own" | "group";
}

export interface Question {
  readonly user: number;
  /** The request brings the role, so only a ban can deny it. */
  readonly bringsRole: boolean;
}

/** A standing that the store may have had between two times. */
interface Period {
  readonly standing: Standing;
  readonly from: number;
  to: number;
}

const readerOf = (user: number) => fact(`user:${user}`, "reader", "folder:f");
const banOf = (user: number, ban: "own" | "group") =>
  fact(ban === "own" ? `user:${user}` : `group:${user}#member`, "blocked", "folder:f");

export const membershipOf = (user: number) => fact(`user:${user}`, "member", `group:${user}`);

export function requestOf({ user, bringsRole }: Question) {
  return {
    subject: `user:${user}`,
    permission: "read",
    resource: "folder:f",
    ...(bringsRole && { facts: [readerOf(user)] }),
  };
}

/** One write that gives a user this standing, whatever it had. Only the newer build can speak of a group's ban. */
export function changeTo(user: number, { isReader, ban }: Standing, isNewer: boolean): { add: Fact[]; remove: Fact[] } {
  return {
    remove: [readerOf(user), banOf(user, "own"), ...(isNewer ? [banOf(user, "group")] : [])],
    add: [...(isReader ? [readerOf(user)] : []), ...(ban ? [banOf(user, ban)] : [])],
  };
}

const isAllowed = ({ isReader, ban }: Standing, { bringsRole }: Question) => (isReader || bringsRole) && !ban;

/** The log of writes, from which it follows what may have been true when. It knows nothing of what the fleet says. */
export class Ledger {
  readonly #periods: Period[][];

  constructor(users: number) {
    this.#periods = Array.from({ length: users }, () => [{ standing: { isReader: false }, from: 0, to: Infinity }]);
  }

  /** A write may land from when it is sent. Only once it is acknowledged, by the function given back, is the past over. */
  begin(user: number, standings: readonly Standing[]) {
    const earlier = this.#periods[user].filter(({ to }) => to === Infinity);
    for (const standing of standings) this.#periods[user].push({ standing, from: Date.now(), to: Infinity });
    return () => earlier.forEach((period) => (period.to = Date.now()));
  }

  /** Each user's possible standings at some time since `from`. */
  standingsSince(from: number): Standing[][] {
    return this.#periods.map((periods) => periods.filter(({ to }) => to >= from).map(({ standing }) => standing));
  }

  /** Whether the answer was true at some time between the two. */
  bearsOut(question: Question, answer: boolean, from: number, to: number) {
    return this.#periods[question.user].some(
      (period) => period.from <= to && period.to >= from && isAllowed(period.standing, question) === answer,
    );
  }
}
