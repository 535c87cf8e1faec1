import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parseStateAddress } from "../../src/config/state-address.js";
import { StateStore } from "../../src/state/store.js";
import { startWorld } from "../acceptance/world.js";
import type { Provide } from "./shard-stories.js";

const STORE = new URL("../../dist/state/store.js", import.meta.url);
const ADDRESS = new URL("../../dist/config/state-address.js", import.meta.url);
const KEYS = ["", "n".repeat(3000), ...Array.from({ length: 2500 }, (_, n) => `${n % 2 ? "K" : "k"}${n}`)];

export function documentStories(provide: Provide): void {
  async function filled() {
    const world = await startWorld();
    await provide(world);
    const address = world.env.UNGLUE_STATE ?? join(world.cwd, "state/unglue.db");
    const store = await StateStore.open(parseStateAddress(address), "target", { readonly: false });
    onTestFinished(() => store.close());
    const notes = store.notes<object>("kind");
    await notes.write(KEYS.map((key, n) => [key, n % 2 ? { odd: n } : { even: n }]));
    await store.notes("other").write([["stranger", { odd: 1 }]]);
    return { address, notes };
  }

  test("documents of several pages are read whole, by a fragment, and by key", async () => {
    const { notes } = await filled();

    expect([...(await notes.all()).keys()]).toEqual(KEYS.toSorted());
    expect([...(await notes.allAs(() => true, ['"odd":', '"even":0}'])).keys()]).toEqual(
      KEYS.filter((_, n) => n % 2 || n === 0).sort(),
    );
    expect([...(await notes.some([...KEYS, "stranger"])).keys()].sort()).toEqual(KEYS.toSorted());
  });

  test("a document that another process moves between two pages is seen once", async () => {
    const { address, notes } = await filled();
    await notes.write([["zz", { moving: true }]]);
    const move = `
      const [{ StateStore }, { parseStateAddress }] = [await import("${STORE}"), await import("${ADDRESS}")];
      const store = await StateStore.open(parseStateAddress(process.argv[1]), "target", { readonly: false });
      await store.notes("kind").write([["zz", null], ["aa", { moving: true }]]);
      await store.close();`;
    let moved = false;

    const read = await notes.allAs((document) => {
      if (!moved) execFileSync(process.execPath, ["--input-type=module", "--eval", move, address]);
      moved = true;
      return "moving" in document;
    });

    expect([...read].filter(([, moving]) => moving)).toEqual([["zz", true]]);
    expect(await notes.get("aa")).toEqual({ moving: true });
  });
}
