// Runs in the background from the pre step on. Nobody reads its output: the main step does whatever is missing.
import { interruption } from '../../base/interruption.ts';
import { describeInput } from '../../config/description.ts';
import { settingsOf } from '../../config/settings.ts';
import { prefetchImage } from '../../rig/start/prefetch.ts';
import { actionsCache, entryKey } from '../cache.ts';
import { readInputs } from '../inputs.ts';
import { openToolkit } from '../toolkit/run.ts';
import { announce } from './handle.ts';
import { recall, type Wishes } from './wishes.ts';

const [directory = '', slot = ''] = process.argv.slice(2);
const inputs = readInputs();
const settings = settingsOf(inputs);
const silence = (): void => {};
const task = { reporter: { info: silence, warn: silence, debug: silence }, signal: interruption() };
const toolkit = openToolkit();
const store = actionsCache({ directory, timeout: settings.timeout }, toolkit);

async function namedImages(): Promise<Wishes['images']> {
  const { entries } = await describeInput(inputs.databases ?? '', directory);
  return entries.flatMap(({ keys }) => {
    const [image, platform] = [keys.get('image')?.value, keys.get('platform')?.value];
    const isPlain =
      typeof image === 'string' && !image.startsWith('jdbc:') && !platform && !process.env.DOCKER_DEFAULT_PLATFORM;
    return isPlain ? [{ image }] : [];
  });
}

async function fetchImages(images: Wishes['images']): Promise<void> {
  const distinct = new Map(images.map((wish) => [wish.image, wish.platform]));
  await Promise.all(
    [...distinct].map(([image, platform]) =>
      announce(directory, image, () => prefetchImage({ image, platform }, { settings, store }, task)),
    ),
  );
}

/** Most commits change no migration, so the newest seeded state is the likely one. */
async function fetchState(stateSlot: string): Promise<void> {
  const name = settings.cacheState && (await store.newest(stateSlot, task, ['seeded.', 'migrated.', 'server.']));
  if (name)
    await announce(
      directory,
      entryKey(stateSlot, name),
      async () => (await store.restore(stateSlot, name, task))?.file,
    );
}

async function fetchAsLastTime(named: Wishes['images']): Promise<void> {
  const { images = [], stateSlots = [] } = (await recall(slot, store, task)) ?? {};
  const others = images.filter(({ image }) => !named.some((wish) => wish.image === image));
  await Promise.allSettled([fetchImages(others), ...stateSlots.map(fetchState)]);
}

const named = await namedImages().catch(() => []);
await Promise.allSettled([fetchImages(named), fetchAsLastTime(named)]);
toolkit.close();
