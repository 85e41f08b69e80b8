// Builds dist/. With --check, it fails if dist/ is not what the source gives, and writes nothing.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';
import { npmIgnoreOf } from './npm-ignore.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DIST = join(ROOT, 'dist');

const ENTRY_POINTS = {
  cli: 'src/cli/main.ts',
  pre: 'src/action/pre.ts',
  prefetch: 'src/action/prefetch/main.ts',
  main: 'src/action/main.ts',
  post: 'src/action/post.ts',
  toolkit: 'src/action/toolkit/main.ts',
};

// dockerode loads these for SSH and BuildKit, which dbrig does not use. They would double its start-up time.
const UNUSED = /^(ssh2|@grpc\/.*|protobufjs|tar-fs|@balena\/dockerignore)$/;
// The Actions toolkit loads these for OIDC tokens and facts about the machine, which dbrig does not use either.
const UNUSED_BY_TOOLKIT = /^(\.\/oidc-utils\.js|\.\/platform\.js)$/;
// It needs undici only behind a proxy, and then src/action/toolkit/main.ts has loaded it.
const LATE_UNDICI = `module.exports = {
  get ProxyAgent() { return globalThis.dbrigUndici.ProxyAgent; },
  get fetch() { return globalThis.dbrigUndici?.fetch; },
};`;
// Drivers try these optional packages and do without them.
const OPTIONAL = [
  'pg-native',
  'kerberos',
  'snappy',
  'socks',
  'gcp-metadata',
  'mongodb-client-encryption',
  '@mongodb-js/zstd',
  '@aws-sdk/*',
  '@node-rs/xxhash',
  '@opentelemetry/api',
  'supports-color',
];

const trimmed = {
  name: 'trimmed',
  setup(bundler) {
    bundler.onResolve({ filter: UNUSED }, ({ path, importer }) =>
      /node_modules.(dockerode|docker-modem)/.test(importer) ? { path, namespace: 'unused' } : undefined,
    );
    bundler.onResolve({ filter: UNUSED_BY_TOOLKIT }, ({ path, importer }) =>
      /node_modules.@actions.(core|github|http-client).lib/.test(importer) ? { path, namespace: 'unused' } : undefined,
    );
    bundler.onResolve({ filter: /^undici$/ }, ({ path, importer }) =>
      /node_modules.@actions/.test(importer) ? { path, namespace: 'late' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'late' }, () => ({ contents: LATE_UNDICI }));
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
    // Where there is no navigator, as on Node 20, pg looks for Cloudflare in a way that loads all of fetch.
    bundler.onLoad({ filter: /node_modules.pg.lib.stream\.js$/ }, ({ path }) => ({
      contents: `const navigator = { userAgent: 'Node.js' };\n${readFileSync(path, 'utf8')}`,
    }));
    // Only these fields, so that a change of a script or a development tool does not make dist/ stale.
    bundler.onLoad({ filter: /package\.json$/ }, ({ path }) => {
      if (path !== join(ROOT, 'package.json')) return undefined;
      const { version, description } = JSON.parse(readFileSync(path, 'utf8'));
      return { contents: JSON.stringify({ version, description }), loader: 'json' };
    });
  },
};

async function bundle() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ENTRY_POINTS,
    outdir: DIST,
    chunkNames: 'chunks/[hash]',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    legalComments: 'none',
    loader: { '.sql': 'text', '.sh': 'text' },
    // The same output whether node_modules is a folder or a link.
    preserveSymlinks: true,
    external: OPTIONAL,
    banner: {
      js: "import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);",
    },
    plugins: [trimmed],
    metafile: true,
    write: false,
  });
  const files = new Map(outputFiles.map(({ path, text }) => [relative(DIST, path), text]));
  files.set('cli.js', `#!/usr/bin/env node\n${files.get('cli.js')}`);
  files.set('package.json', '{ "type": "module" }\n');
  files.set('.npmignore', npmIgnoreOf(metafile));
  files.set('licenses.txt', licencesOf(ROOT, Object.keys(metafile.inputs)));
  return files;
}

function staleFiles(files) {
  const entries = existsSync(DIST) ? readdirSync(DIST, { recursive: true, withFileTypes: true }) : [];
  const present = entries
    .filter((entry) => entry.isFile())
    .map((entry) => relative(DIST, join(entry.parentPath, entry.name)));
  const isCurrent = (name) => present.includes(name) && readFileSync(join(DIST, name), 'utf8') === files.get(name);
  return [...new Set([...present, ...files.keys()])].filter((name) => !isCurrent(name));
}

const files = await bundle();
const stale = staleFiles(files);
if (!process.argv.includes('--check')) {
  for (const name of stale) {
    const path = join(DIST, name);
    rmSync(path, { force: true });
    mkdirSync(dirname(path), { recursive: true });
    if (files.has(name)) writeFileSync(path, files.get(name), { mode: name === 'cli.js' ? 0o755 : 0o644 });
  }
} else if (stale.length > 0) {
  console.error(`dist/ is stale in ${stale.length} files, such as ${stale[0]}. Run \`npm run bundle\` and commit it.`);
  process.exitCode = 1;
}
