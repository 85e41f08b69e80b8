import { checkedWhole, type Marks } from '../../../sql/dumps.ts';
import { openScript } from '../../../sql/script-file.ts';
import type { Dumps, Loading } from '../../../sql/session.ts';
import type { Script } from '../../../sql/split.ts';
import { restoreArchive } from './archive.ts';
import { textLoader } from './text.ts';

const MARKS: Marks = {
  opening: /^-- PostgreSQL database (?:cluster )?dump\r?$/m,
  closing: /^-- PostgreSQL database (?:cluster )?dump complete/m,
  untouched: /^\\restrict /m,
};

async function load(loading: Loading, work: (run: (script: Script) => Promise<void>) => Promise<void>): Promise<void> {
  const loader = await textLoader(loading);
  let ended = false;
  try {
    await work(loader.run);
    ended = true;
  } finally {
    await loader.finish(ended);
  }
}

export const dumps: Dumps = {
  async loadText(loading) {
    const script = await openScript(loading.engine.dialect, loading.file, loading.database.spec.reading);
    await load(loading, (run) => run(checkedWhole(script, MARKS, loading)));
  },
  loadArchive: (loading) => load(loading, (run) => restoreArchive(loading, run)),
};
