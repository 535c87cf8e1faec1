import { Agent, ProxyAgent, request } from "undici";
import { Fault } from "../catalog/fault.js";
import { proxyFor } from "../config/proxy.js";
import type { Environment } from "../config/settings.js";
import { printable } from "../report/words.js";
import type { Documents } from "../state/documents.js";
import { type Judged, lastingTest, type Notice, noticeKey } from "./notices.js";

const TIMEOUT_MS = 10_000;
const LINES_SHOWN = 10;
const NOTICES_SENT = 200;

/** No part of its URL is ever shown: whoever knows it can post. */
export class Webhook {
  private constructor(
    private readonly url: URL,
    private readonly target: string,
  ) {}

  static from(env: Environment, target: string): Webhook | undefined {
    if (!env.UNGLUE_WEBHOOK_URL) return undefined;
    const url = URL.parse(env.UNGLUE_WEBHOOK_URL);
    if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return new Webhook(url, target);
    throw new Fault(
      "UNGLUE_WEBHOOK_URL is not an http or https URL, or has a user's name in it",
      "Correct it, or unset it.",
    );
  }

  /**
   * Posts what it has not told before. `told` is written after the post, so a failed delivery is made by the next pass.
   * What is over is forgotten, and so is news if it comes back.
   */
  async tell(notices: readonly Notice[], judged: Judged, told: Documents<true>, run?: number): Promise<void> {
    const known = await told.all();
    const lasts = lastingTest(notices, judged);
    await told.write([...known.keys()].filter((key) => !lasts(key)).map((key) => [key, null]));
    const news = notices.filter((notice) => !known.has(noticeKey(notice)));
    if (news.length === 0) return;
    const { target } = this;
    await this.post({ text: this.textOf(news), target, run, count: news.length, notices: news.slice(0, NOTICES_SENT) });
    await told.write(news.map((notice) => [noticeKey(notice), true]));
  }

  /** Slack would take `<!channel>` in a table's name for a command. */
  private textOf(news: readonly Notice[]): string {
    const lines = news.slice(0, LINES_SHOWN).map(({ kind, subject, message }) => `${kind}, ${subject}: ${message}`);
    const more = news.length > LINES_SHOWN ? [`and ${news.length - LINES_SHOWN} more`] : [];
    return [`unglue, for ${this.target}:`, ...lines, ...more]
      .map((line) => printable(line).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"))
      .join("\n");
  }

  private async post(body: object): Promise<void> {
    let dispatcher: Agent | ProxyAgent | undefined;
    let problem: string | undefined;
    try {
      const proxy = proxyFor(this.url.href);
      dispatcher = proxy ? new ProxyAgent(proxy.href) : new Agent();
      const { statusCode, body: answer } = await request(this.url, {
        method: "POST",
        headers: { "content-type": "application/json", "user-agent": "unglue" },
        body: JSON.stringify(body),
        dispatcher,
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      await answer.dump();
      if (statusCode >= 300) problem = `HTTP ${statusCode}`;
    } catch (error) {
      const { code, name } = error as NodeJS.ErrnoException;
      problem = typeof code === "string" ? code : name;
    } finally {
      await dispatcher?.destroy();
    }
    if (problem)
      throw new Fault(`The webhook failed: ${problem}`, "Check UNGLUE_WEBHOOK_URL. The next pass tries again.");
  }
}
