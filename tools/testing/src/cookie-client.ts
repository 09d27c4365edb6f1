/** Sends requests as a browser's page at `origin` would: with its cookies and its Origin. It follows no redirect. */
export class CookieClient {
  private readonly cookies = new Map<string, string>();

  constructor(private readonly origin: string) {}

  async fetch(
    url: string,
    {
      headers,
      ...options
    }: { method?: string; headers?: Record<string, string>; body?: string | URLSearchParams } = {},
  ): Promise<Response> {
    const cookie = [...this.cookies].map(([name, value]) => `${name}=${value}`).join('; ');
    const response = await fetch(new URL(url, this.origin), {
      ...options,
      headers: { cookie, origin: this.origin, ...headers },
      redirect: 'manual',
    });
    for (const line of response.headers.getSetCookie()) {
      const [, name = '', value = ''] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
      if (value === '') this.cookies.delete(name);
      else this.cookies.set(name, value);
    }
    return response;
  }

  post(url: string, body: unknown = {}, headers: Record<string, string> = {}): Promise<Response> {
    const json = { 'content-type': 'application/json', ...headers };
    return this.fetch(url, { method: 'POST', headers: json, body: JSON.stringify(body) });
  }

  async json<T>(url: string): Promise<T> {
    return (await (await this.fetch(url)).json()) as T;
  }
}
