import { isOpen } from '../../base/spec.ts';
import { type Boot, type ContainerPlan, type ImageFacts, splitCommand } from '../container.ts';
import { TLS_FOLDER, takeKey } from '../tls.ts';
import defaults from './defaults.sh';
import { renewalArguments, renewalSql } from './renewal.ts';
import { initdbOptions, settingArguments } from './server-options.ts';

// It sorts last in any locale, so the image's own scripts edit the file as initdb wrote it.
const DEFAULTS = { path: '/docker-entrypoint-initdb.d/zzzzzzzzzzzz-dbrig-defaults.sh', content: defaults, mode: 0o644 };

export function planContainer({ spec, password, bootPassword, restored }: Boot, image: ImageFacts): ContainerPlan {
  const major = Number.parseInt(image.env.PG_MAJOR ?? '0', 10);
  const usual = spec.env.PGDATA ?? image.env.PGDATA ?? '/var/lib/postgresql/data';
  // From 18 the image's volume is two folders above PGDATA. Using it avoids a second, unused one on disk.
  const dataDirectory = image.volumes.find((volume) => `${usual}/`.startsWith(`${volume}/`)) ?? usual;
  const asRoot = /^(root|0|)(:|$)/.test(image.user);
  // The server must own its folder, and only root can take over the top of a tmpfs.
  const unowned = usual === dataDirectory && spec.storage === 'memory' && !asRoot;
  const data = unowned ? `${usual}/pgdata` : usual;
  const { executable, rest } = splitCommand(spec.command.length > 0 ? spec.command : image.command, 'postgres');
  const tls = { ssl: 'on', ssl_cert_file: `${TLS_FOLDER}/server.crt`, ssl_key_file: `${TLS_FOLDER}/server.key` };
  const settings = settingArguments({ ...(spec.tls && tls), ...spec.settings });
  // The last one counts: `command` is above `settings`, and the image's arguments are below.
  const options = spec.command.length > 0 ? [...settings, ...rest] : [...rest, ...settings];
  // Supabase's images have an administrator of their own, and their `postgres` is none.
  const administrator = spec.env.POSTGRES_USER || image.env.POSTGRES_USER || 'postgres';
  const renewal = {
    path: `${data}/.dbrig-password`,
    content: renewalSql([administrator, spec.username], password, spec.adminPassword),
    command: [executable, ...renewalArguments(options)],
  };
  return {
    ports: [5432],
    administrator,
    env: {
      POSTGRES_PASSWORD: bootPassword,
      ...(isOpen(spec) && { POSTGRES_HOST_AUTH_METHOD: 'trust' }),
      // An image's own init scripts, such as that of PostGIS, install into this database.
      POSTGRES_DB: spec.database,
      POSTGRES_INITDB_ARGS: [...initdbOptions(major), image.env.POSTGRES_INITDB_ARGS ?? ''].join(' ').trim(),
    },
    userEnv: { ...spec.env, PGDATA: data },
    command: [executable, ...options],
    prelude: spec.tls ? takeKey('postgres') : undefined,
    files: restored ? [] : [DEFAULTS],
    dataDirectory,
    restart: spec.env.POSTGRES_INITDB_WALDIR
      ? undefined
      : {
          user: 'postgres',
          stopSignal: 'INT',
          discard: [],
          unpackInside: asRoot && major > 0,
          renewal: restored ? renewal : undefined,
        },
  };
}
