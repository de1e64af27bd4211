/** One part of the benchmark. Its Markdown goes between its markers in docs/speed.md, and its files beside that page. */
export type Section = () => Promise<{ readonly markdown: string; readonly files?: Readonly<Record<string, string>> }>;
