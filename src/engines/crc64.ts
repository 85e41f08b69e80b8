/** Continues a checksum over more bytes. A checksum is eight bytes, the lowest first. */
export type Crc64 = (bytes: Uint8Array, earlier?: Buffer) => Buffer;

/** A CRC-64 with a reflected polynomial, computed in halves of 32 bits. */
export function crc64With(polynomial: bigint, { inverted }: { inverted: boolean }): Crc64 {
  const [lows, highs, mask] = [new Int32Array(256), new Int32Array(256), inverted ? -1 : 0];
  for (let byte = 0; byte < 256; byte++) {
    let sum = BigInt(byte);
    for (let bit = 0; bit < 8; bit++) sum = (sum >> 1n) ^ (sum & 1n ? polynomial : 0n);
    [lows[byte], highs[byte]] = [Number(sum & 0xffffffffn), Number(sum >> 32n)];
  }
  return (bytes, earlier) => {
    let [low, high] = [(earlier?.readInt32LE(0) ?? 0) ^ mask, (earlier?.readInt32LE(4) ?? 0) ^ mask];
    for (let at = 0; at < bytes.length; at++) {
      const index = (low ^ (bytes[at] as number)) & 0xff;
      low = ((low >>> 8) | (high << 24)) ^ (lows[index] as number);
      high = (high >>> 8) ^ (highs[index] as number);
    }
    const result = Buffer.allocUnsafe(8);
    result.writeInt32LE(low ^ mask);
    result.writeInt32LE(high ^ mask, 4);
    return result;
  };
}
