/** The same function, but it keeps its answers, and forgets them all whenever it has so many. */
export function remembering<T>(work: (text: string) => T, most = 1000): (text: string) => T {
  const answers = new Map<string, T>();
  return (text) => {
    const known = answers.get(text);
    if (known !== undefined) return known;
    if (answers.size === most) answers.clear();
    const answer = work(text);
    answers.set(text, answer);
    return answer;
  };
}
