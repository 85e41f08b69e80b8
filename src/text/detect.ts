const MARKS = [
  { encoding: 'utf-8', bytes: Buffer.of(0xef, 0xbb, 0xbf) },
  { encoding: 'utf-32le', bytes: Buffer.of(0xff, 0xfe, 0, 0) },
  { encoding: 'utf-32be', bytes: Buffer.of(0, 0, 0xfe, 0xff) },
  { encoding: 'utf-16le', bytes: Buffer.of(0xff, 0xfe) },
  { encoding: 'utf-16be', bytes: Buffer.of(0xfe, 0xff) },
];
const SAMPLE_BYTES = 1024;

/** The encoding that a file's first bytes show, by a byte-order mark or by the zero bytes of UTF-16. */
export function detectEncoding(head: Buffer): string | undefined {
  const mark = MARKS.find(({ bytes }) => bytes.every((byte, index) => head[index] === byte));
  return mark?.encoding ?? unmarkedUtf16(head.subarray(0, SAMPLE_BYTES));
}

/** Every format read here has ASCII punctuation and line ends, and in UTF-16 half of each of those is zero. */
function unmarkedUtf16(sample: Buffer): string | undefined {
  if (!sample.includes(0)) return undefined;
  let little = 0;
  let big = 0;
  for (let at = 0; at + 1 < sample.length; at += 2) {
    if (sample[at] !== 0 && sample[at + 1] === 0) little++;
    if (sample[at] === 0 && sample[at + 1] !== 0) big++;
  }
  const [most, fewest] = [Math.max(little, big), Math.min(little, big)];
  if (most < sample.length / 20 || fewest > most / 4) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}
