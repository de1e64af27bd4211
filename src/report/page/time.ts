/** The time that a panel gives. It has the field only if the policy reads the clock. */
export function timeIn(panel: "check" | "rule"): string | undefined {
  return document.querySelector<HTMLInputElement>(`#${panel}-now`)?.value.trim() || undefined;
}
