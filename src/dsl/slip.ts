/** What a slip is held against, so that its error reads as a sentence, followed by the choices. */
export type Slip<Sentence, Choices> = readonly [Sentence, Choices];
