// Requests to the server that this page came from.

/** The server answered, and said no. Any other error means that it could not be reached. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export async function ask<Answer>(route: string, body: object = {}, patienceMilliseconds?: number): Promise<Answer> {
  const response = await fetch(`/${route}${location.search}`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    signal: patienceMilliseconds ? AbortSignal.timeout(patienceMilliseconds) : undefined,
  });
  if (!response.ok) throw new Refused(response.status, await response.text());
  return (await response.json()) as Answer;
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
