import type { PermissionList, ResourceList, SubjectList } from "../model/answers.js";
import type { Paging, RequestExtras } from "../model/request.js";

export type ListOptions = RequestExtras & Paging;

type Request<Key extends string> = Readonly<Record<Key, string>> & ListOptions;

export type ListQuestion =
  | { readonly kind: "list_resources"; readonly request: Request<"subject" | "permission" | "type"> }
  | { readonly kind: "list_subjects"; readonly request: Request<"type" | "permission" | "resource"> }
  | { readonly kind: "list_permissions"; readonly request: Request<"subject" | "resource"> };

export type ListAnswer = ResourceList | SubjectList | PermissionList;

/** What both clients and the reference have in common. */
export interface Lister<Answer> {
  listResources(subject: string, permission: string, type: string, options?: ListOptions): Answer;
  listSubjects(type: string, permission: string, resource: string, options?: ListOptions): Answer;
  listPermissions(subject: string, resource: string, options?: ListOptions): Answer;
}

export function askList<Answer extends ListAnswer | Promise<ListAnswer>>(
  lister: Lister<Answer>,
  { kind, request }: ListQuestion,
): Answer {
  const { context, facts, now, after, limit } = request;
  const options = { context, facts, now, after, limit };
  switch (kind) {
    case "list_resources":
      return lister.listResources(request.subject, request.permission, request.type, options);
    case "list_subjects":
      return lister.listSubjects(request.type, request.permission, request.resource, options);
    case "list_permissions":
      return lister.listPermissions(request.subject, request.resource, options);
  }
}

/** The names on a page. Under `everyone` they are the exceptions. */
export function namesIn(answer: ListAnswer): readonly string[] {
  if ("resources" in answer) return answer.resources;
  if ("permissions" in answer) return answer.permissions;
  return answer.everyone ? answer.except : answer.subjects;
}

export function isEveryone(answer: ListAnswer): boolean {
  return "everyone" in answer && answer.everyone;
}

/** In the words of the command line. */
export function listText({ kind, request }: ListQuestion): string {
  switch (kind) {
    case "list_resources":
      return `list resources ${request.subject} ${request.permission} ${request.type}`;
    case "list_subjects":
      return `list subjects ${request.type} ${request.permission} ${request.resource}`;
    case "list_permissions":
      return `list permissions ${request.subject} ${request.resource}`;
  }
}
