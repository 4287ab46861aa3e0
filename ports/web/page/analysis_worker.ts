// Answers one question. The page ends this worker when it has the answer, or no longer wants it.

import type { Question } from "../package/analysis/api.js";

export interface Task {
  text: string;
  isSheet: boolean;
  question: Question;
}

export type Outcome = { holds: boolean; page: string } | { refusal: string };

async function outcome({ text, isSheet, question }: Task): Promise<Outcome> {
  const { analyze, analyzeSheet } = await import("../package/analysis/browser.js");
  const { holds, page } = (isSheet ? analyzeSheet : analyze)(text, { ...question, page: true });
  return { holds, page: page ?? "" };
}

addEventListener("message", ({ data }: MessageEvent<Task>) => {
  const refusal = (error: unknown): Outcome => ({
    refusal: error instanceof Error ? error.message : String(error),
  });
  void outcome(data)
    .catch(refusal)
    .then((answer) => postMessage(answer));
});
