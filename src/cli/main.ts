#!/usr/bin/env node
import { Fault, messageOf } from "../catalog/fault.js";
import { EXIT } from "./exit-codes.js";
import { program } from "./program.js";

// The AWS SDK's notice about future Node versions is for us, who pin it, and not for every run's output.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

// A reader such as `head` that has seen enough is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});
// Nor may a full disk or a closed pipe under the log end a pass halfway. There is nowhere to say so.
process.stderr.on("error", () => {});

try {
  await program().parseAsync();
} catch (error) {
  process.exitCode = EXIT.couldNotRun;
  if (error instanceof Fault) process.stderr.write(`unglue: ${error.message}\n${error.hint ? `${error.hint}\n` : ""}`);
  else {
    // Left to Node, the error's members would be printed too, and a client's error can hold a request's headers.
    process.stderr.write(`unglue met an error of its own: ${(error as Error)?.stack ?? messageOf(error)}\n`, () =>
      process.exit(),
    );
  }
}
