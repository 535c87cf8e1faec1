import { setFlagsFromString } from "node:v8";

export function keepHeapTight(): void {
  // Where memory is plentiful, V8 lets garbage grow to three times the live data before it collects.
  setFlagsFromString("--heap-growing-percent=25");
  // One function makes objects that last in one step of a pass, and millions that do not in the next. V8 would go on
  // putting them with the old ones, where each keeps its columns alive until a full collection.
  setFlagsFromString("--no-allocation-site-pretenuring");
}
