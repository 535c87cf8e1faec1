import { loadMappings, type Mappings } from "../config/mappings.js";
import { loadSettings } from "../config/settings.js";
import type { Report } from "../report/report.js";
import type { Surroundings } from "../sync/targets.js";
import type { Flags } from "./flags.js";
import { keepHeapTight } from "./heap.js";
import { printReport } from "./print.js";
import { StderrProgress } from "./progress.js";

/** Loads the settings and mappings, shows progress during the work, and prints its report. */
export async function reportOn(
  flags: Flags,
  work: (surroundings: Surroundings, mappings: Mappings) => Promise<Report>,
): Promise<Report> {
  keepHeapTight();
  const { env } = process;
  const settings = loadSettings(flags, env);
  const mappings = loadMappings(settings.mappings, settings.encoding);
  const progress = new StderrProgress();
  const report = await work({ settings, env, progress }, mappings).finally(() => progress.stop());
  await printReport(report, flags);
  return report;
}
