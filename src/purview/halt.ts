import { Fault } from "../catalog/fault.js";
import { type Finding, type FindingCode, finding } from "../catalog/finding.js";

/** Nothing more can be pushed in this pass. */
export class Halt extends Fault {
  readonly finding: Finding;

  constructor(code: FindingCode, message: string, remedy?: string) {
    const reason = finding(code, message, remedy);
    super(message, reason.remedy);
    this.finding = reason;
  }
}

/** Purview would not take one request. A smaller or different one may pass. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }

  /** The status blames the service, though one heavy or odd entity can be the cause. */
  get serverSide(): boolean {
    return this.status === 408 || this.status >= 500;
  }
}

/** Why a push ended early. Any other error is thrown on. */
export function haltFindings(error: unknown): Finding[] {
  if (error instanceof Halt) return [error.finding];
  if (!(error instanceof Refusal)) throw error;
  // A refusal about assets is traced to one of them. Only those about types come this far.
  const code = error.serverSide ? "purview-unavailable" : "purview-refused";
  return [finding(code, `Purview failed on type definitions: ${error.message}`)];
}
