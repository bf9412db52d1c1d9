/** How long a closing link waits for its last message to leave. */
const CLOSING_MILLISECONDS = 1000;

/** Waits for work whose callback may never come, as when the other end has vanished. Its failure is ignored too. */
export async function waitBriefly(start: (done: () => void) => void): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await new Promise<void>((resolve) => {
    timer = setTimeout(resolve, CLOSING_MILLISECONDS);
    start(() => resolve());
  });
  clearTimeout(timer);
}
