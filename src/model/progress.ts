/** Hears what is under way, and how far it has come. It is called at every step, so it must be cheap. */
export type Progress = (what: string, done?: number, total?: number) => void;

export const QUIET: Progress = () => {};
