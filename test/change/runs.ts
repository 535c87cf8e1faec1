/** How many random stories to tell, and from which seed. */
export const RUNS = {
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? 60),
  endOnFailure: Boolean(process.env.NOSHRINK),
};
