const BUFFER_LENGTH = 1 << 16;

/** The same text in fewer pieces, since each costs a call to the system, or zlib a trip to another thread. */
export function* buffered(chunks: Iterable<string>): Generator<string> {
  let buffer = "";
  for (const chunk of chunks) {
    buffer += chunk;
    if (buffer.length < BUFFER_LENGTH) continue;
    yield buffer;
    buffer = "";
  }
  yield buffer;
}
