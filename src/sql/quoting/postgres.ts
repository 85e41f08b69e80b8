export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A literal that means the same under every session setting. */
export const quoteText = (text: string): string => `E'${text.replace(/['\\]/g, '$&$&')}'`;
