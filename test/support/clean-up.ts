/** What to undo when the test file ends. */
export const cleanUps: (() => unknown)[] = [];
