/** How the outbound proxy can fail: each code, with the words that its error's message starts with. */
export const PROXY_FAILURES = {
  proxy_unreachable: "This gateway's proxy cannot be reached",
  proxy_login: "This gateway's proxy refuses its login",
  proxy_refused: "This gateway's proxy does not allow the call",
} as const;

export type ProxyFailure = keyof typeof PROXY_FAILURES;

export function isProxyFailure(code: string): code is ProxyFailure {
  return Object.hasOwn(PROXY_FAILURES, code);
}

/** For a webhook's attempt, which keeps its error's message and no code. */
export function proxyFailureIn(message: string): ProxyFailure | undefined {
  return Object.keys(PROXY_FAILURES)
    .filter(isProxyFailure)
    .find((code) => message.startsWith(PROXY_FAILURES[code]));
}
