import type { RestTransport } from "../catalog/wire.js";
import { withRetries } from "./back-off.js";
import { errorReply } from "./error-reply.js";
import { Interruption, RestError } from "./trouble.js";

type Query = Readonly<Record<string, string>>;

export function apiPath(...segments: readonly string[]): string {
  return `/api/2.1/unity-catalog/${segments.map(encodeURIComponent).join("/")}`;
}

/** The reading side of the REST API. */
export class UnityRest {
  constructor(
    private readonly transport: RestTransport,
    private readonly retryDelay: number,
  ) {}

  get<T>(path: string, query: Query = {}): Promise<T> {
    return withRetries(async () => {
      const { status, body, retryAfterMs } = await this.transport({ method: "GET", path, query });
      if (status === 200 && typeof body === "object" && body !== null) return body as T;
      if (status === 200) throw new Interruption("the answer was not JSON");
      const { code, message } = errorReply({ status, body });
      throw new RestError(status, message, code, retryAfterMs);
    }, this.retryDelay);
  }

  async list<T>(path: string, key: string, query: Query = {}): Promise<T[]> {
    const pages: T[][] = [];
    for await (const page of this.pages<T>(path, key, query)) pages.push(page);
    return pages.flat();
  }

  /** An empty one can carry a token, and an empty list is left out altogether. */
  async *pages<T>(path: string, key: string, query: Query): AsyncGenerator<T[]> {
    let token: string | undefined;
    do {
      const page = await this.get<Record<string, unknown>>(path, { ...query, ...(token && { page_token: token }) });
      yield (page[key] ?? []) as T[];
      token = page.next_page_token as string | undefined;
    } while (token);
  }
}

/** For `catch`: undefined where the server says that there is no such thing. A proxy's 404 does not say so. */
export function ifAbsent(error: unknown): undefined {
  if (error instanceof RestError && error.status === 404 && error.code && error.code !== "ENDPOINT_NOT_FOUND")
    return undefined;
  throw error;
}
