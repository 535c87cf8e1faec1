import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { buffered } from "../report/buffered.js";
import type { Report } from "../report/report.js";

type Render = (report: Report) => Iterable<string>;

export interface Rendering {
  readonly etag: string;
  readonly gzipped: Buffer;
}

/** Renders the status when it is first asked for, and keeps it, compressed, until the state has changed. */
export class StatusCache {
  private readonly renderings = new Map<Render, Promise<Rendering>>();

  constructor(private readonly read: () => Promise<Report>) {}

  get(render: Render): Promise<Rendering> {
    const known = this.renderings.get(render);
    if (known) return known;
    const rendering = this.make(render);
    this.renderings.set(render, rendering);
    rendering.catch(() => this.renderings.delete(render));
    return rendering;
  }

  forget(): void {
    this.renderings.clear();
  }

  private async make(render: Render): Promise<Rendering> {
    const gzipped = await pipeline(Readable.from(buffered(render(await this.read()))), createGzip(), buffer);
    return { etag: `W/"${randomUUID()}"`, gzipped };
  }
}
