const ENCODED = -1;

function expand(packed: Buffer, length: number): Buffer {
  const plain = Buffer.alloc(length);
  for (let from = 0, to = 0; from < packed.length; ) {
    const control = packed.readUInt8(from++);
    if (control < 32) {
      to += packed.copy(plain, to, from, from + control + 1);
      from += control + 1;
      continue;
    }
    const size = (control >> 5) + (control >> 5 === 7 ? packed.readUInt8(from++) : 0) + 2;
    const back = ((control & 31) << 8) + packed.readUInt8(from++) + 1;
    for (const end = to + size; to < end; to++) plain[to] = plain.readUInt8(to - back);
  }
  return plain;
}

/** Reads the fields of an .rdb file. Past the end it throws a RangeError. */
export class Reader {
  at: number;
  readonly bytes: Buffer;

  constructor(bytes: Buffer, at = 0) {
    this.at = at;
    this.bytes = bytes;
  }

  take(count: number): Buffer {
    if (this.at + count > this.bytes.length) throw new RangeError('The file ends.');
    this.at += count;
    return this.bytes.subarray(this.at - count, this.at);
  }

  length(): number {
    const first = this.bytes.readUInt8(this.at++);
    if (first < 0x40) return first;
    if (first < 0x80) return ((first & 0x3f) << 8) | this.bytes.readUInt8(this.at++);
    if (first >= 0xc0) return ENCODED;
    return first === 0x80 ? this.take(4).readUInt32BE() : Number(this.take(8).readBigUInt64BE());
  }

  string(wanted = true): Buffer {
    const length = this.length();
    if (length !== ENCODED) return this.take(length);
    const kind = this.bytes.readUInt8(this.at - 1) & 0x3f;
    if (kind < 3) return Buffer.from(String(this.take(2 ** kind).readIntLE(0, 2 ** kind)));
    const [packed, plain] = [this.length(), this.length()];
    return wanted ? expand(this.take(packed), plain) : this.take(packed);
  }

  /** Passes over fields: `s` is a string, `n` a length, `f` a number as text, and a digit so many bytes. */
  skip(fields: string): void {
    for (const field of fields) {
      if (field === 's') this.string(false);
      else if (field === 'n') this.length();
      else if (field !== 'f') this.take(Number(field));
      // The largest three stand for infinities and NaN.
      else if (this.take(1).readUInt8() < 253) this.take(this.bytes.readUInt8(this.at - 1));
    }
  }

  each(fields: string, more?: () => void): void {
    for (let left = this.length(); left > 0; left--) {
      this.skip(fields);
      more?.();
    }
  }
}
