import type { Native, Product } from '../native.ts';
import { configuration, PORT, quote } from './launch.ts';

function product(image: string, title: string): Product {
  return {
    image,
    title,
    executables: [`${image}-server`],
    folders: ['/opt/homebrew/opt', '/usr/local/opt'].map((root) => `${root}/${image}*/bin`),
    version: new RegExp(`^${title} server v=(\\d+(?:\\.\\d+)+)`),
    majorLength: 1,
    packages: () => `${image}-server (apt) or ${image} (Homebrew, dnf)`,
  };
}

export const native: Native = {
  // Valkey 7 does not name itself.
  products: [product('redis', 'Redis'), { ...product('valkey', 'Valkey'), version: /^(?:Valkey s|S)erver v=([\d.]+)/ }],
  usualPort: PORT,
  haltSignal: 'KILL',
  async prepare(boot, site) {
    const lines = [
      'bind 127.0.0.1',
      `port ${site.port}`,
      `dir ${quote(site.dataDirectory)}`,
      `proc-title-template ${quote(`{title} {listen-addr} ${site.mark}`)}`,
      ...configuration(boot),
    ];
    return { command: [site.server, site.write('redis.conf', `${lines.join('\n')}\n`)] };
  },
};
