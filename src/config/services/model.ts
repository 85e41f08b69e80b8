import type { Place } from '../../base/errors.ts';

type Texts = Record<string, string | null>;

export interface Mount {
  type: string;
  source?: string | undefined;
  target: string;
  read_only?: boolean | undefined;
}

/** A service as `docker compose config` gives it. An entry of a `services:` block is brought into the same form. */
export interface ComposeService {
  image?: string;
  build?: { context: string; dockerfile?: string; target?: string; args?: Texts };
  platform?: string;
  entrypoint?: string[] | null;
  command?: string[] | null;
  environment?: Texts;
  /** In the short syntax. */
  ports?: string[];
  volumes?: Mount[];
  tmpfs?: string[];
  healthcheck?: { test?: string[]; interval?: string; timeout?: string; disable?: boolean };
  depends_on?: Record<string, { condition: string }>;
  container_name?: string;
  networks?: Record<string, { aliases?: string[] } | null>;
  hostname?: string;
  [key: string]: unknown;
}

export interface Declared {
  definition: ComposeService;
  /** Where a key of the definition is written. */
  placeOf(key: string): Place;
  /** Other names by which the services know it. */
  aliases: string[];
  oneShot: boolean;
  /** Configs and secrets that are no files, by their path in the container. */
  texts: Record<string, string>;
}
