// Loaded into a daemon that is measured, with --expose-gc. It answers each message with what the process holds.
const { readdirSync } = require("node:fs");
const { monitorEventLoopDelay } = require("node:perf_hooks");

const stalls = monitorEventLoopDelay({ resolution: 100 });
stalls.enable();

process.on("message", () => {
  const stallSeconds = stalls.max / 1e9;
  gc();
  gc();
  const { heapUsed, rss } = process.memoryUsage();
  stalls.reset();
  process.send({
    heapUsed,
    rss,
    peakRss: process.resourceUsage().maxRSS * 1024,
    stallSeconds,
    handles: process.getActiveResourcesInfo().length,
    files: readdirSync("/dev/fd").length,
  });
});
process.channel.unref();
