import type { Readable } from "node:stream";
import { type Entry, isEntry } from "./raw.js";

type Middleware = <Args, Result extends { response: unknown }>(
  next: (args: Args) => Promise<Result>,
) => (args: Args) => Promise<Result>;

interface Command {
  readonly middlewareStack: { add(middleware: Middleware, options: { step: "deserialize"; priority: "low" }): void };
}

interface Page {
  readonly NextToken?: string;
}

/**
 * Sends a command whose reply is a large `list`, and reads that with `JSON.parse`, which is five times as quick as the SDK's
 * parser. A refusal, or a reply that is no such page, is left to the SDK.
 */
export async function plainPage<Sent extends Command>(
  command: Sent,
  list: string,
  send: (command: Sent) => Promise<Page>,
): Promise<Page> {
  let page: Page | undefined;
  const takingBody: Middleware = (next) => async (args) => {
    const result = await next(args);
    const response = result.response as { readonly statusCode: number; body: Readable | Buffer };
    if (response.statusCode !== 200) return result;
    const bytes = Buffer.concat(await (response.body as Readable).toArray());
    page = parsed(bytes, list);
    response.body = page ? Buffer.alloc(0) : bytes;
    return result;
  };
  command.middlewareStack.add(takingBody, { step: "deserialize", priority: "low" });
  const output = await send(command);
  return page ?? output;
}

function parsed(bytes: Buffer, list: string): Page | undefined {
  try {
    const page: Entry = JSON.parse(bytes.toString());
    makeDates(page);
    return Array.isArray(page[list]) ? page : undefined;
  } catch {
    return undefined;
  }
}

/** A time comes as seconds since the epoch, where the SDK would give a date. Columns, which are most of a page, hold none. */
function makeDates(value: unknown): void {
  if (Array.isArray(value)) value.forEach(makeDates);
  if (!isEntry(value)) return;
  const members: Record<string, unknown> = value;
  for (const name in members) {
    const member = members[name];
    if (typeof member === "number" && name.endsWith("Time")) members[name] = new Date(Math.round(member * 1000));
    else if (typeof member === "object" && name !== "Columns") makeDates(member);
  }
}
