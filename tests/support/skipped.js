// A reporter that adds each skipped test to the list that `build.sh test` ends with.

import { appendFileSync } from "node:fs";

/** The one reason that holds when `CI` is set: these files are not ours to ship. */
const NO_CORPUS = "the corpus is absent";

export default class Skipped {
  unexcused = [];

  onTestEnd(test, result) {
    if (result.status !== "skipped") return;
    const why = test.annotations.find(({ type }) => type === "skip")?.description ?? "no reason given";
    if (why !== NO_CORPUS) this.unexcused.push(test.title);
    if (process.env.RETICK_SKIPPED) appendFileSync(process.env.RETICK_SKIPPED, `${test.title}: ${why}\n`);
  }

  async onEnd({ status }) {
    if (!process.env.CI || this.unexcused.length === 0) return { status };
    console.error(`CI is set, and these tests were skipped: ${this.unexcused.join("; ")}`);
    return { status: "failed" };
  }
}
