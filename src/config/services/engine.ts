import { posix } from 'node:path';
import { engineOfImage } from '../../engines/index.ts';
import type { ServiceRules } from '../../engines/service.ts';
import type { ComposeService } from './model.ts';

const NO_SERVER = /^((ba|a|da)?sh|sleep|tail)$/;
const PORT_OPTION = /(?:^| )(?:--port[= ]|-[pP] ?|-c ?port=)(\d+)/;

function whyGeneric(
  rules: ServiceRules,
  image: string,
  definition: ComposeService,
  paths: string[],
): string | undefined {
  const { entrypoint, command, environment } = definition;
  const [first, program] = [entrypoint?.[0], command?.[0]].map((word) =>
    word?.startsWith('-') ? word : word && posix.basename(word),
  );
  if (/(^|\/)bitnami\w*\//.test(image)) return "its variables are not the official image's";
  if (
    first
      ? NO_SERVER.test(first) || rules.clients.test(first)
      : program && !program.startsWith('-') && !rules.server.test(program)
  )
    return `it runs ${first ?? program} in place of the server`;
  const line = command?.join(' ') ?? '';
  const port = PORT_OPTION.exec(line)?.[1] ?? environment?.[rules.portVariable ?? ''];
  return port && Number(port) !== rules.port ? `it listens on port ${port}` : rules.obstacle?.(line, paths);
}

/** The engine of a service. One that only borrows a known image, or that dbrig would change, runs as it is: generic. */
export function engineOfService(
  images: string[],
  definition: ComposeService,
  texts: string[],
): { engine: string; why?: string | undefined } {
  const image = images.find(engineOfImage) ?? '';
  const engine = engineOfImage(image);
  if (!engine?.service) return { engine: 'generic' };
  const why = whyGeneric(engine.service, image, definition, [
    ...texts,
    ...(definition.volumes ?? []).map(({ target }) => target),
  ]);
  return { engine: why ? 'generic' : engine.name, why };
}

/** Whether a service only runs scripts with its image's client. */
export function seeds({ image = '', entrypoint, command }: ComposeService): boolean {
  return engineOfImage(image)?.service?.seeding?.test([...(entrypoint ?? []), ...(command ?? [])].join(' ')) ?? false;
}
