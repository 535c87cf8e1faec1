import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startWorld } from "../acceptance/world.js";

test.each(["status", "plan"])(
  "%s does not take a state that it cannot look at for one that is not there",
  async (command) => {
    const world = await startWorld();
    // Unlike a folder's mode, a link to itself stops root too.
    symlinkSync("state", join(world.cwd, "state"));

    expect(await world.run(command)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Cannot open the state file .*\n.*the user who owns its folder/),
    });
  },
);
