import { setFlagsFromString } from "node:v8";

/** Where memory is plentiful, V8 lets garbage grow to three times the live data before it collects. */
export function keepHeapTight(): void {
  setFlagsFromString("--heap-growing-percent=25");
}
