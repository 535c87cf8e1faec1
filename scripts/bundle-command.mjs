// Node takes a millisecond to load each of our several hundred modules. This joins those that a command loads together.
import { rmSync } from "node:fs";
import { isAbsolute } from "node:path";
import { build } from "rolldown";

// To import CommonJS, Node first scans its text for the names that it exports. For these that takes a tenth of a second.
const REQUIRED = /^(@aws-sdk|@smithy)\//;
const SHIM = "\0required:";

const requiring = {
  name: "requiring",
  resolveId(id, importer) {
    if (id.startsWith(".") || isAbsolute(id) || !importer) return null;
    // Libraries stay where npm can audit and update them.
    return REQUIRED.test(id) && !importer.startsWith(SHIM) ? `${SHIM}${id}.cjs` : { id, external: true };
  },
  load: (id) => (id.startsWith(SHIM) ? `module.exports = require("${id.slice(SHIM.length, -4)}");` : null),
};

rmSync("dist/chunks", { recursive: true, force: true });
await build({
  input: "dist/cli/main.js",
  platform: "node",
  plugins: [requiring],
  // The entry awaits the command, so a chunk that imported from it would wait for ever.
  preserveEntrySignatures: "strict",
  // Two folders deep, like every module that finds the package's own files from its URL.
  output: { dir: "dist", entryFileNames: "cli/main.js", chunkFileNames: "chunks/[name]-[hash].js" },
});
