export const quoteName = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

/** A literal that means the same under every session setting. Accounts, passwords and comments do not take it. */
export const quoteAsHex = (text: string): string => `_utf8mb4 X'${Buffer.from(text).toString('hex')}'`;

/** A literal for a session in which backslashes escape. */
export const literal = (text: string): string => `'${text.replace(/['\\]/g, '$&$&')}'`;
