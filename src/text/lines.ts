/** The number of line feeds from `start` up to, and not including, `end`. */
export function countLines(text: string, start = 0, end = text.length): number {
  const part = text.slice(start, end);
  let lines = 0;
  for (let at = part.indexOf('\n'); at !== -1; at = part.indexOf('\n', at + 1)) lines++;
  return lines;
}
