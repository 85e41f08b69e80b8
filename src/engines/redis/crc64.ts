// Redis's checksum, CRC-64 with the reflected Jones polynomial, in halves of 32 bits.
const [LOW, HIGH] = [new Int32Array(256), new Int32Array(256)];
for (let byte = 0; byte < 256; byte++) {
  let sum = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) sum = (sum >> 1n) ^ (sum & 1n ? 0x95ac9329ac4bc9b5n : 0n);
  [LOW[byte], HIGH[byte]] = [Number(sum & 0xffffffffn), Number(sum >> 32n)];
}

/** Eight bytes, the lowest first. */
export function crc64(bytes: Uint8Array): Buffer {
  let [low, high] = [0, 0];
  for (let at = 0; at < bytes.length; at++) {
    const index = (low ^ (bytes[at] as number)) & 0xff;
    low = ((low >>> 8) | (high << 24)) ^ (LOW[index] as number);
    high = (high >>> 8) ^ (HIGH[index] as number);
  }
  const result = Buffer.allocUnsafe(8);
  result.writeInt32LE(low);
  result.writeInt32LE(high, 4);
  return result;
}
