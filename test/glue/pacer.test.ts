import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Fault } from "../../src/catalog/fault.js";
import { silentProgress } from "../../src/catalog/progress.js";
import { mapBounded, Pacer } from "../../src/glue/pacer.js";
import { TokenBucket } from "../servers/glue-limit.js";

// The clock is a fake one, so a loaded machine changes nothing.
vi.mock("node:timers/promises", () => ({ setTimeout: (ms: number) => pause(ms) }));
const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, Math.ceil(ms)));
beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "performance", "Date"] });
  vi.spyOn(Math, "random").mockReturnValue(0.5);
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** Calls as fast as the pacer lets it, on a link of 5 ms, beside a job that makes 10 calls a second and never retries. */
function compete(bucket: TokenBucket, ceiling?: number) {
  const pacer = new Pacer(silentProgress, ceiling);
  let tally = { sent: 0, throttled: 0, jobRefused: 0 };
  const send = async () => {
    tally.sent++;
    const allowed = bucket.take();
    await pause(5);
    if (allowed) return;
    tally.throttled++;
    throw Object.assign(new Error("Rate exceeded"), { name: "ThrottlingException" });
  };
  void mapBounded([...Array(8).keys()], async () => {
    for (;;) await pacer.call(send);
  });
  void (async () => {
    for (; ; await pause(100)) if (!bucket.take()) tally.jobRefused++;
  })();
  return async (seconds: number) => {
    tally = { sent: 0, throttled: 0, jobRefused: 0 };
    await vi.advanceTimersByTimeAsync(seconds * 1000);
    return {
      rate: tally.sent / seconds,
      throttled: tally.throttled / tally.sent,
      job: tally.jobRefused / seconds / 10,
    };
  };
}

test("falls to the shared limit, leaves a job its calls, and speeds up when the limit does", async () => {
  const bucket = new TokenBucket(50, 50);
  const during = compete(bucket);
  await during(5);
  const tight = await during(60);
  expect(tight.rate).toBeGreaterThan(30);
  expect(tight.rate).toBeLessThan(42);
  expect(tight.throttled).toBeLessThan(0.02);
  expect(tight.job).toBeLessThan(0.02);
  bucket.perSecond = 500;
  await during(30);
  expect((await during(10)).rate).toBeGreaterThan(300);
});

test("keeps under a ceiling", async () => {
  const { rate, throttled } = await compete(new TokenBucket(50, 50), 20)(30);
  expect([Math.round(rate), throttled]).toEqual([20, 0]);
});

const failing = (name: string) =>
  Promise.reject(Object.assign(new Error(name), { name, $metadata: { httpStatusCode: 500 } }));

test("throttles do not use up the attempts for other errors", async () => {
  const errors = [...Array(6).fill("ThrottlingException"), "InternalServiceException"];
  const reply = new Pacer(silentProgress).call(async () => (errors.length > 0 ? failing(errors.shift()) : "answer"));
  await vi.runAllTimersAsync();
  expect(await reply).toBe("answer");
});

test("lasting throttling ends the reading after one round of calls", async () => {
  const pacer = new Pacer(silentProgress);
  const send = vi.fn(() => failing("ThrottlingException"));
  const errors = Promise.all(Array.from({ length: 200 }, () => pacer.call(send).catch((error) => error)));
  await vi.runAllTimersAsync();
  expect((await errors).at(-1)).toBeInstanceOf(Fault);
  expect(send.mock.calls.length).toBeLessThan(16 * 12);
});
