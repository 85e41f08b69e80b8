import type Docker from 'dockerode';
import { sha256 } from '../../base/digest.ts';
import { displayPath, Failure } from '../../base/errors.ts';
import type { BaseImage, Build } from '../../base/spec.ts';
import type { Task } from '../../base/task.ts';
import { runBuilder } from './builder.ts';
import { ensureImage, type Image, type Needs } from './image.ts';
import { inspectImage, loadImage, newestImage, slotOf, type UncachedImage } from './image-cache.ts';
import { parseReference } from './reference.ts';

/** Built images have no name, so that `docker image prune` removes them. This label holds what they were built from. */
const RECIPE_LABEL = 'dbrig.build';

export interface BuiltImage extends Omit<Image, 'uncached'> {
  /** Stands in for the image's id, where any machine would build the same files. */
  recipe: string | undefined;
  uncached: UncachedImage[] | undefined;
}

/** An image from the cache may have no name, and the builder would then ask the registry for it. */
function withImageId(text: string, { written, line }: BaseImage, id: string): string {
  const lines = text.split('\n');
  const at = lines.findIndex((content, index) => index >= line - 1 && content.includes(written));
  return lines.map((content, index) => (index === at ? content.replace(written, id) : content)).join('\n');
}

async function obtainBases(docker: Docker, build: Build, needs: Needs, task: Task): Promise<[Image[], string]> {
  const images: Image[] = [];
  let { text } = build;
  for (const base of build.bases) {
    const image = await ensureImage(docker, base.image, needs, task).catch((cause) => {
      if (!(cause instanceof Failure) || task.signal.aborted) throw cause;
      throw new Failure(cause.message, { place: { file: build.file, line: base.line }, hint: cause.hint, cause });
    });
    if (!(await inspectImage(docker, base.image))) text = withImageId(text, base, image.inspection.Id);
    images.push(image);
  }
  return [images, text];
}

async function builtEarlier(docker: Docker, recipe: string): Promise<Docker.ImageInspectInfo | undefined> {
  const [found] = await docker.listImages({ filters: { label: [`${RECIPE_LABEL}=${recipe}`] } });
  return found && inspectImage(docker, found.Id);
}

/**
 * The image of a `build`: from the engine, the cache or the builder. A Dockerfile that runs commands may give other
 * files each time, so its image is cached whole, and is known by its id.
 */
export async function ensureBuilt(docker: Docker, build: Build, needs: Needs, task: Task): Promise<BuiltImage> {
  const { settings, store } = needs;
  const [bases, text] = await obtainBases(docker, build, needs, task);
  const ids = bases.map(({ inspection }) => inspection.Id);
  const recipe = sha256([build.digest, ...ids].join());
  const reproducible = build.reproducible && bases.every(({ inspection }) => !inspection.Config.OnBuild?.length);
  const reference = displayPath(build.file);
  const pulled = bases.flatMap(({ uncached }) => uncached ?? []);
  const result = (inspection: Docker.ImageInspectInfo, cacheHit: boolean, own: UncachedImage[] = []): BuiltImage => ({
    inspection,
    cacheHit,
    recipe: reproducible ? recipe : undefined,
    uncached: pulled.length + own.length > 0 ? [...pulled, ...own] : undefined,
  });
  const basesCached = bases.length > 0 && bases.every(({ cacheHit }) => cacheHit);

  const present = await builtEarlier(docker, recipe);
  if (present) {
    task.reporter.info(`The image of ${reference} is already in the Docker engine.`);
    return result(present, basesCached);
  }

  const worthCaching = !reproducible && settings.cacheImages === true;
  const slot = worthCaching ? await slotOf(docker, parseReference(`build:${recipe.slice(0, 32)}`)) : undefined;
  const entry = slot ? await newestImage(slot, store, task) : undefined;
  const loaded = entry && (await loadImage(docker, entry, store, task));
  if (loaded) {
    task.reporter.info(`Loaded the image of ${reference} from the cache.`);
    return result(loaded, true);
  }

  task.reporter.info(`Building ${reference}.`);
  const id = await runBuilder(
    docker,
    { ...build, text, platform: needs.platform },
    { [RECIPE_LABEL]: recipe },
    settings.timeout,
    task,
  );
  const built = await docker.getImage(id).inspect();
  if (!slot || !store.writable) return result(built, reproducible && basesCached);
  return result(built, false, [{ reference, slot, digest: `sha256:${recipe}`, id: built.Id, unusable: entry?.name }]);
}
