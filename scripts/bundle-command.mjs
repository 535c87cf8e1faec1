// Node takes a millisecond to load each of our several hundred modules. This joins those that a command loads together.
import { rmSync } from "node:fs";
import { isAbsolute } from "node:path";
import { build } from "rolldown";

rmSync("dist/chunks", { recursive: true, force: true });
await build({
  input: "dist/cli/main.js",
  platform: "node",
  // Libraries stay where npm can audit and update them.
  external: (id) => !id.startsWith(".") && !isAbsolute(id),
  // The entry awaits the command, so a chunk that imported from it would wait for ever.
  preserveEntrySignatures: "strict",
  // Two folders deep, like every module that finds the package's own files from its URL.
  output: { dir: "dist", entryFileNames: "cli/main.js", chunkFileNames: "chunks/[name]-[hash].js" },
});
