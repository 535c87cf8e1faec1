import { messageOf } from "../catalog/fault.js";
import { type Finding, finding } from "../catalog/finding.js";
import { nextFailure } from "../plan/failure.js";
import { keyOf, USAGE_KEY, type UsageStep } from "../plan/usage.js";
import { troubleOf } from "../unity/trouble.js";
import type { Journal } from "./journal.js";

/** Sends each USE grant and revoke, and gives why those failed that did. One that fails does not hold the others back. */
export async function applyUsage(
  steps: readonly UsageStep[],
  failureKey: string,
  journal: Journal,
): Promise<Map<UsageStep, Finding>> {
  const revoked = new Set<string>();
  const failed = new Map<UsageStep, Finding>();
  let lasting: string | undefined;
  // Written down first, so that no crash leaves a grant of ours that we do not know for ours.
  const granted = steps.filter(({ kind }) => kind === "grant").map(({ on, principal }) => ({ on, principal }));
  await journal.amend(USAGE_KEY, ({ usage = [] }) => ({
    usage: [...new Map([...usage, ...granted].map((each) => [keyOf(each), each])).values()],
  }));
  for (const step of steps) {
    try {
      await journal.send(USAGE_KEY, step.sql, { repeatable: true });
      if (step.kind === "revoke") revoked.add(keyOf(step));
    } catch (error) {
      const trouble = troubleOf(error);
      if (!trouble) throw error;
      if (trouble === "no-principal" && step.kind === "revoke") revoked.add(keyOf(step));
      else failed.set(step, finding("statement-failed", `${step.sql}: ${messageOf(error)}`));
      if (trouble !== "passing" && failed.has(step)) lasting = messageOf(error);
    }
  }
  await journal.amend(USAGE_KEY, ({ usage = [] }) => ({ usage: usage.filter((each) => !revoked.has(keyOf(each))) }));
  const attempt = [...failed.keys()].map(({ sql }) => sql).sort();
  await journal.amend(failureKey, ({ failure }) => ({
    failure: lasting === undefined ? undefined : nextFailure(failure, attempt, lasting, Date.now()),
  }));
  return failed;
}
