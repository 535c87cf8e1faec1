import { matchesGlob } from "./glob.js";

const GRAM = 3;
const SLOTS = 1 << 15;

/** Finds the items whose globs match a text, trying only the globs that share a run of letters with it. */
export class GlobIndex<T> {
  private readonly byGram: { glob: string; piece: string; item: T }[][] = new Array(SLOTS);
  /** Those with too few letters in a row to be found by them. */
  private readonly always: { glob: string; item: T }[] = [];

  constructor(entries: Iterable<readonly [glob: string, item: T]>) {
    for (const [glob, item] of entries) {
      const [piece = ""] = glob
        .toLowerCase()
        .split(/[*?]/)
        .sort((a, b) => b.length - a.length);
      if (piece.length < GRAM) this.always.push({ glob, item });
      else {
        const slot = [0, 1, 2].reduce((sum, at) => slotAfter(sum, piece, at), 0);
        this.byGram[slot] = [...(this.byGram[slot] ?? []), { glob, piece, item }];
      }
    }
  }

  /** In no order, and an item once for each way in which it matches. */
  find(text: string): T[] {
    const found: T[] = [];
    const lower = text.toLowerCase();
    for (const { glob, item } of this.always) if (matchesGlob(glob, text)) found.push(item);
    let slot = slotAfter(slotAfter(0, lower, 0), lower, 1);
    for (let at = 0; at + GRAM <= lower.length; at++) {
      slot = slotAfter(slot, lower, at + GRAM - 1);
      const candidates = this.byGram[slot];
      if (!candidates) continue;
      for (const { glob, piece, item } of candidates) {
        if (lower.startsWith(piece, at) && matchesGlob(glob, text)) found.push(item);
      }
    }
    return found;
  }
}

/** Moves the run of letters on by one. The low five bits tell them apart. */
function slotAfter(slot: number, text: string, at: number): number {
  return ((slot << 5) | (text.charCodeAt(at) & 31)) & (SLOTS - 1);
}
