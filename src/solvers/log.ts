/** Takes text in pieces of any length, and passes on each line once it is complete. */
export function lineSplitter(onLine: (line: string) => void): (text: string) => void {
  let unfinished = "";
  return (text) => {
    const lines = (unfinished + text).split(/\r?\n/);
    unfinished = lines.pop() ?? "";
    for (const line of lines) onLine(line);
  };
}
