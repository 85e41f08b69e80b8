export interface Command {
  name: string;
  properties: Record<string, string>;
  message: string;
}

const unescaped = (text: string) =>
  text.replace(/%(0D|0A|3A|2C|25)/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

function commandIn(line: string): Command | undefined {
  const [, name, properties = '', message = ''] =
    /^[\s\x85]*::([^\s:]+)(?: (.*?))?::(.*)$/s.exec(line) ?? /##\[([^\s\]]+)(?: ([^\]]*))?\](.*)$/s.exec(line) ?? [];
  if (!name) return undefined;
  const pairs = properties.split(',').map((pair) => pair.split('=').map(unescaped));
  return { name, properties: Object.fromEntries(pairs.filter(([key]) => key)), message: unescaped(message) };
}

/** Reads a step's output by the runner's rules: the commands that it obeys, and the log that people see. */
export function readLog(output: string) {
  const commands: Command[] = [];
  const lines: string[] = [];
  const masks: string[] = [];
  let resume: string | undefined;
  for (const line of output.split(/\r\n|\r|\n/)) {
    const command = commandIn(line);
    if (command && command.name === resume) resume = undefined;
    else if (command?.name === 'stop-commands' && !resume) resume = command.message;
    else if (command?.name === 'add-mask' && !resume) masks.push(command.message);
    else {
      if (command && !resume) commands.push(command);
      if (resume || command?.name !== 'debug')
        lines.push(masks.reduce((text, mask) => text.replaceAll(mask, '***'), line));
    }
  }
  const named = (name: string) => commands.filter((command) => command.name === name);
  return {
    log: lines.join('\n'),
    commands,
    masks,
    errors: named('error'),
    warnings: named('warning').map(({ message }) => message),
    groups: named('group').map(({ message }) => message),
  };
}

/** The pairs in a `GITHUB_OUTPUT`, `GITHUB_ENV` or `GITHUB_STATE` file. */
export function readPairs(text: string): Record<string, string> {
  return Object.fromEntries(
    [...text.matchAll(/^(.+)<<(.+)\n([\s\S]*?)\n\2$/gm)].map(([, name, , value]) => [name, value]),
  );
}
