import { withCompiledCel } from "../../cel/index.js";
import type { CustomRoles } from "../../model/custom-roles.js";
import { principalOfDeleted } from "../../model/deletions.js";
import type { Fact } from "../../model/facts.js";
import { resourceOfName } from "../../iam/index.js";
import { nameProblem, typeOf } from "../../model/names.js";
import { type Path, under } from "../../model/problem.js";
import { quote } from "../../model/suggest.js";
import { InputError, refuse } from "../../runtime/errors.js";
import type { AuditLog } from "../audit.js";
import { readFields, readList, readString, sizeOf } from "../fields.js";
import { existingResource } from "../iam/resources.js";
import type { Replica } from "../replica.js";
import { ApiError, invalid } from "../status.js";
import { deletedMemberFor, planDeletion, planRecovery } from "./principals.js";

export type AdminMethod = "writeFacts" | "createResource" | "deleteResource" | "deletePrincipal" | "recoverPrincipal";
type Work = (replica: Replica, request: unknown, name: string) => Promise<object>;

/** The writes that no IAM policy guards. */
export class AdminService {
  constructor(
    private readonly replica: Replica,
    private readonly audit: AuditLog,
    private readonly isAdmin: (caller: string) => boolean,
  ) {}

  /** The request is read only for an administrator, since it may be large. */
  call(method: AdminMethod, caller: string, name: string | undefined, read: () => Promise<unknown>): Promise<object> {
    const logged = method[0]!.toUpperCase() + method.slice(1);
    const entry = { method: logged, logType: "ADMIN_WRITE" as const, caller, name, request: undefined as unknown };
    return this.audit.record(entry, async () => {
      if (!this.isAdmin(caller)) throw new ApiError("PERMISSION_DENIED", `${quote(caller)} is not an administrator.`);
      entry.request = await read();
      return METHODS[method](this.replica, entry.request, name ?? "");
    });
  }
}

const METHODS: Record<AdminMethod, Work> = {
  async writeFacts(replica, request) {
    const { add, remove, roles } = readFields(request, ["add", "remove", "roles"]);
    const change = { add: factsOf(add, ["add"]), remove: factsOf(remove, ["remove"]), roles: roles as CustomRoles };
    return { revision: await replica.transact(() => ({ ...change, requestBytes: sizeOf(request) })) };
  },

  async createResource(replica, request, name) {
    const resource = resourceOfName(replica.catalog, name);
    if (resource === undefined) throw new ApiError("NOT_FOUND", `No type of this policy is named like ${quote(name)}.`);
    const facts = readList(readFields(request, ["facts"]).facts, ["facts"]).map((fact, index) => ({
      ...readFields(fact, ["subject", "relation", "condition"], ["facts", index]),
      resource,
    }));
    const add = factsOf(facts, ["facts"]);
    const revision = await replica.transact(() => {
      if (replica.resource(resource)) throw new ApiError("ALREADY_EXISTS", `${quote(name)} already exists.`);
      return { create: [resource], add, requestBytes: sizeOf([name, request]) };
    });
    return { revision };
  },

  async deleteResource(replica, _request, name) {
    const revision = await replica.transact(() => {
      const resource = existingResource(replica, name);
      // A stray may be a link in another build, and carry a ban down.
      const child = replica.state.naming(resource).find((fact) => {
        const isRole = replica.catalog.assignable(typeOf(fact.resource), fact.relation)?.kind === "role";
        return fact.resource !== resource && fact.subject.relation === undefined && !isRole;
      });
      if (child) {
        throw new ApiError("FAILED_PRECONDITION", `${quote(child.resource)} links to it. Move or delete that first.`);
      }
      return { delete: [resource] };
    });
    return { revision };
  },

  async deletePrincipal(replica, request) {
    const principal = readString(readFields(request, ["principal"]).principal, ["principal"]);
    checkName(replica, principal, ["principal"]);
    const member = deletedMemberFor(principal);
    return { member, revision: await replica.transact(() => planDeletion(replica.state, principal, member)) };
  },

  async recoverPrincipal(replica, request) {
    const member = readString(readFields(request, ["member"]).member, ["member"]);
    const principal = principalOfDeleted(member);
    if (principal === undefined)
      throw invalid(
        ["member"],
        `Expected a member such as deleted:user:ana@example.com?uid=1, but got ${quote(member)}.`,
      );
    checkName(replica, principal, ["member"]);
    return { principal, revision: await replica.transact(() => planRecovery(replica.state, principal, member)) };
  },
};

/** The replica checks each fact against the Model. */
function factsOf(given: unknown, path: Path): Fact[] {
  const { value, problems } = withCompiledCel(readList(given, path), path);
  refuse(problems);
  return value as Fact[];
}

function checkName({ catalog }: Replica, name: string, path: Path): void {
  const problem = nameProblem(catalog, name);
  if (problem) throw new InputError([under(path, problem)]);
}
