import { type Answer, isFailure, NO_ANSWER } from "./answers.js";

export interface Observation {
  readonly isWellTyped: boolean;
  /** It is ill-typed only in a field of a type that JSON lacks, which is not checked unless it is read. */
  readonly mayPass?: boolean;
  readonly mayLie: boolean;
  readonly mayFailAlone?: boolean;
  /** What the function itself gives. */
  readonly expected: Answer;
  readonly answers: Readonly<Record<string, Answer>>;
  /** Why the reference has no answer. */
  readonly reason?: Pick<Error, "name" | "message">;
}

/** The reason that `throw` and `required` give. */
const THROWN = "A required value is missing.";

/** What is wrong, in words that stay the same while a program shrinks. Undefined if nothing is. */
export function faultIn(observation: Observation): string | undefined {
  const { isWellTyped, mayPass, mayLie, mayFailAlone, expected, answers, reason } = observation;
  const those = (test: (answer: Answer) => boolean) =>
    Object.keys(answers)
      .filter((engine) => test(answers[engine]!))
      .join(", ");
  const [failed, answered, silent] = [
    those(isFailure),
    those((answer) => answer !== NO_ANSWER),
    those((answer) => answer === NO_ANSWER),
  ];
  const wrong = those((answer) => answer !== NO_ANSWER && answer !== expected);
  if (failed) return `an error from ${failed}`;
  if (!isWellTyped && !mayPass) return answered ? `an answer to ill-typed input from ${answered}` : undefined;
  if (wrong)
    return `${expected === NO_ANSWER ? "an answer where the function has none" : "a wrong answer"} from ${wrong}`;
  if (answered) return silent ? `no answer from ${silent} alone` : undefined;
  if (expected === NO_ANSWER || mayPass) return undefined;
  if (!reason) return "no answer, and no reason for that";
  if (reason.message === THROWN && !mayFailAlone) return "a throw that the function does not reach";
  return reason.name === "Mistyped" && !mayLie
    ? "a value called mistyped in a program whose types are true"
    : undefined;
}
