export interface Compression {
  name: string;
  ending: RegExp;
  /** The first bytes of such a file, as Latin-1. */
  mark: string;
  load(): Promise<{ decompress(file: string): AsyncIterable<Buffer> }>;
}

const COMPRESSIONS: Compression[] = [
  { name: 'gzip', ending: /\.gz$/i, mark: '\x1f\x8b\x08', load: () => import('./gzip.ts') },
  { name: 'xz', ending: /\.xz$/i, mark: '\xfd7zXZ\0', load: () => import('./xz.ts') },
  { name: 'Zstandard', ending: /\.zst$/i, mark: '\x28\xb5\x2f\xfd', load: () => import('./zstd.ts') },
];

export function compressionByName(file: string): Compression | undefined {
  return COMPRESSIONS.find(({ ending }) => ending.test(file));
}

export function compressionByContent(head: Buffer): Compression | undefined {
  const start = head.toString('latin1', 0, 8);
  return COMPRESSIONS.find(({ mark }) => start.startsWith(mark));
}

/** A file's name without `.gz`, `.xz` or `.zst`, which say nothing about its format. */
export function withoutCompression(file: string): string {
  return file.replace(/\.(?:gz|xz|zst)$/i, '');
}
