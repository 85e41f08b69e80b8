import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Failure } from '../../../base/errors.ts';
import { parseJson } from '../../../datasets/formats/parse-json.ts';
import { readBytes } from '../../../text/bytes.ts';
import { crc64With } from '../../crc64.ts';
import { decode } from '../documents.ts';
import { type Fields, toBson } from '../extended-json.ts';
import { damaged, documentsOf } from './bson-stream.ts';

export interface Dumped {
  database: string;
  collection: string;
  /** Its `options` and `indexes`. */
  metadata: Fields;
}

/** Some documents of one collection. */
interface Run {
  database: string;
  collection: string;
  documents: Buffer[];
}

/** What mongodump wrote. */
export interface Dump {
  file: string;
  collections: Dumped[];
  /** Those of a time series are in `system.buckets.` and its name. */
  documents(): AsyncIterable<Run>;
}

export const METADATA = /\.metadata\.json(\.gz)?$/;
export const DOCUMENTS = /\.bson(\.gz)?$/;

const crc64 = crc64With(0xc96c5795d7870f42n, { inverted: true });

function metadataOf(text: string, file: string): Fields {
  const [top = new Map()] = parseJson(text, file).documents;
  const fields = toBson(top, { place: { file }, lines: new Map() });
  if (!(fields instanceof Map)) throw damaged(file);
  return fields;
}

function namespaceOf(file: string): Pick<Dumped, 'database' | 'collection'> {
  const name = basename(file).replace(METADATA, '').replace(DOCUMENTS, '');
  return { database: basename(dirname(file)), collection: name.replace(/(%[0-9A-F]{2})+/gi, decodeURIComponent) };
}

/** The `.bson` and `.metadata.json` files of a folder for each database. */
export async function readFolders(files: string[]): Promise<Dump> {
  const oplog = files.find(
    (file) => /^oplog\.bson/.test(basename(file)) && !existsSync(file.replace('.bson', '.metadata.json')),
  );
  if (oplog)
    throw new Failure('dbrig does not replay an oplog.', {
      place: { file: oplog },
      hint: 'Remove the file, or dump without --oplog.',
    });
  const described = new Map<string, Dumped>();
  for (const file of files.filter((each) => METADATA.test(each))) {
    const metadata = metadataOf((await buffer(readBytes(file))).toString(), file);
    const named = namespaceOf(file);
    // A long name is shortened in the names of its files.
    described.set(JSON.stringify(named), {
      ...named,
      collection: String(metadata.get('collectionName') ?? named.collection),
      metadata,
    });
  }
  const contents = files.filter((file) => DOCUMENTS.test(file)).map((file) => ({ file, ...namespaceOf(file) }));
  const describe = ({ database, collection }: Omit<Dumped, 'metadata'>): Dumped =>
    described.get(JSON.stringify({ database, collection })) ?? { database, collection, metadata: new Map() };
  const plain = contents.filter(({ collection }) => !collection.startsWith('system.buckets.')).map(describe);
  return {
    file: dirname(files[0] ?? ''),
    collections: [...new Set([...described.values(), ...plain])],
    async *documents() {
      for (const content of contents) {
        for await (const documents of documentsOf(content.file, false))
          yield { ...describe(content), documents: documents as Buffer[] };
      }
    },
  };
}

/** An archive is its header and each collection's description, and then runs of documents that each have a heading. */
export async function readArchive(file: string): Promise<Dump> {
  const prelude: Fields[] = [];
  reading: for await (const documents of documentsOf(file, true)) {
    for (const document of documents) {
      if (!document) break reading;
      prelude.push(decode(document));
    }
  }
  const named = (fields: Fields): Omit<Dumped, 'metadata'> => ({
    database: String(fields.get('db')),
    collection: String(fields.get('collection')),
  });
  const collections = prelude
    .slice(1)
    .map((fields) => ({ ...named(fields), metadata: metadataOf(String(fields.get('metadata') ?? ''), file) }));
  if (collections.some(({ database }) => database === ''))
    throw new Failure('dbrig does not replay an oplog.', { place: { file }, hint: 'Dump without --oplog.' });
  return {
    file,
    collections,
    async *documents() {
      let [heading, inPrelude, ended]: [Fields | undefined, boolean, number] = [undefined, true, 0];
      const sums = new Map<string, Buffer>();
      function summed(of: Fields, documents: Buffer[]): Run {
        const key = JSON.stringify(named(of));
        for (const document of documents) sums.set(key, crc64(document, sums.get(key)));
        return { ...named(of), documents };
      }
      function checkEnd(of: Fields): void {
        const sum = sums.get(JSON.stringify(named(of)))?.readBigInt64LE() ?? 0n;
        if (String(of.get('CRC')) !== String(sum)) throw damaged(file);
        ended++;
      }
      for await (const all of documentsOf(file, true)) {
        let documents: Buffer[] = [];
        for (const document of all) {
          if (document && heading) documents.push(document);
          else if (document && !inPrelude) heading = decode(document);
          if (document) continue;
          if (heading?.get('EOF') === true) checkEnd(heading);
          else if (heading) yield summed(heading, documents);
          [heading, inPrelude, documents] = [undefined, false, []];
        }
        if (heading && documents.length > 0) yield summed(heading, documents);
      }
      if (heading || inPrelude || ended < collections.length) throw damaged(file);
    },
  };
}
